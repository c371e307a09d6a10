#include <cstdint>
#include <cstdlib>

#include "tests/outputs/web/example_site.hpp"

/// Any target gets an answer, and none an exception or a server error.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ratecount::test;
  static ExampleSite site;
  site.add(counted("lab", kNoon, 12));
  ratecount::WebResponse response = site.routes.get({reinterpret_cast<const char*>(data), size});
  while (response.more && response.more(response.body)) {
  }
  if (response.status >= 500 || response.body.empty()) std::abort();
  return 0;
}
