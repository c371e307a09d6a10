#include <cstdint>
#include <cstdlib>
#include <string>

#include "common/error.hpp"
#include "processor/config/geofence_file.hpp"
#include "tests/support/groups.hpp"

using namespace ratecount;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  GeofenceModel model;
  try {
    model = parse_geofence_model(std::string(data, data + size), "fuzz");
  } catch (const UserError&) {
    return 0;
  }
  const double probability = GeofencePredictor(model)(model.vectors.front().signals);
  if (!(probability >= 0 && probability <= 1)) std::abort();
  if (parse_geofence_model(format_geofence_model(model), "fuzz") != model) std::abort();
  return 0;
}
