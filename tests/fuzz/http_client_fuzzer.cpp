#include <cstdint>
#include <cstdlib>

#include "common/error.hpp"
#include "processor/outputs/http/response_reader.hpp"
#include "processor/outputs/http/url.hpp"
#include "tests/support/groups.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);

  ratecount::ResponseReader reader;
  if (!reader.feed(bytes.substr(0, size / 2)) && !reader.feed(bytes.substr(size / 2))) reader.end("closed");
  const ratecount::HttpResponse& response = reader.response();
  if (response.body.size() > ratecount::kMaxResponseBytes) std::abort();
  if ((response.status == 0) == response.failure.empty()) std::abort();

  try {
    // Nothing in a URL may break out of the request line or the Host header.
    const ratecount::Url url = ratecount::parse_url(bytes);
    if ((url.authority() + url.target).find_first_of(" \r\n") != std::string::npos) std::abort();
  } catch (const ratecount::UserError&) {
    return 0;
  }
  return 0;
}
