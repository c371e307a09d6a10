#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

namespace ratecount {

/// The answer to a GET request.
struct WebResponse {
  unsigned status = 200;
  std::string_view content_type = "application/json";
  std::string body;
  /// Set for a long body, which is then made piece by piece so that counting goes on meanwhile.
  /// Each call appends a piece, and returns whether another follows.
  std::function<bool(std::string&)> more;
  std::string_view download_as;  ///< A file name, if a browser should save the body.
};

/// A JSON body with the message under "error".
WebResponse error_response(unsigned status, std::string_view message);

/// What became of the server's clients, as running totals.
struct WebCounters {
  std::uint64_t requests = 0;
  std::uint64_t malformed = 0;  ///< Not HTTP, or a method other than GET and HEAD.
  std::uint64_t too_large = 0;  ///< A header beyond the limit, or any body.
  std::uint64_t too_slow = 0;   ///< A request or an answer that was not through in time.
  std::uint64_t busy = 0;       ///< Beyond the limit on connections or on unsent answers.
};

}  // namespace ratecount
