#include <cstdint>
#include <cstdlib>

#include "tests/outputs/web/example_site.hpp"

/// Any target gets an answer, and none an exception or a server error.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount::test;
  static ExampleSite site;
  site.add(counted("lab", kNoon, 12));
  const auto response = completed(get_locally(site.routes, {reinterpret_cast<const char*>(data), size}));
  if (response.status >= 500 || response.body.empty()) std::abort();
  return 0;
}
