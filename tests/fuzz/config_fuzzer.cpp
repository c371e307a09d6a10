#include <cstdint>
#include <string>

#include "common/error.hpp"
#include "processor/config/config.hpp"
#include "processor/counting/site.hpp"
#include "tests/support/groups.hpp"

// Whatever the loader accepts, the engine must be able to run.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount;
  const std::string text(data, data + size);
  for (const char* key : {"_file", "calibration", "geofence"}) {
    if (text.find(key) != std::string::npos) return -1;  // These would open files.
  }
  try {
    Site site(parse_config(text, "site.toml", ConfigUse::plugin).counting);
    site.receive("a",
                 {.replay = true, .end = true, .records = {{.time = Time{std::chrono::hours{1}}, .id = 1}}});
    site.flush();
  } catch (const UserError&) {
    return 0;
  }
  return 0;
}
