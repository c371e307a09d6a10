#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>
#include <vector>

#include "common/error.hpp"
#include "processor/outputs/text/json_text.hpp"

namespace ratecount::outputs {

/// What the routes need to know of a request. A header that is absent is empty.
struct WebRequest {
  std::string_view method = "GET";  ///< HEAD is passed as GET.
  std::string_view target;          ///< The path with its query.
  std::string_view host;
  std::string_view origin;
  std::string_view fetch_site;  ///< The header Sec-Fetch-Site.
  std::string_view authorization;
  /// The header RateCount-Token. The page uses it, which leaves Authorization to a proxy's own login.
  std::string_view page_token;
  std::string_view body;
  std::string_view client;  ///< The peer's IP address.
  bool forwarded = false;   ///< A header shows that the peer is a proxy.
};

using WebHeaders = std::vector<std::pair<std::string_view, std::string>>;

struct WebResponse {
  unsigned status = 200;
  std::string_view content_type = "application/json";
  std::string body;
  /// Set for a long body, which is then made piece by piece so that counting goes on meanwhile.
  /// Each call appends a piece, and returns whether another follows.
  std::function<bool(std::string&)> more;
  std::string_view download_as;  ///< A file name, if a browser should save the body.
  WebHeaders headers;            ///< In addition to those that every response has.
  /// Set if `more` waits for the disk. It runs a job on another thread.
  std::function<void(std::function<void()>)> worker;
  bool may_be_framed = false;  ///< By another website.
  bool last = false;           ///< The connection is closed after it.
};

WebResponse json_response(json::object body, unsigned status = 200);
/// The beginning of a CSV file that a browser saves. `file` must outlive the response.
WebResponse csv_download(std::string header, std::string_view file);
/// A JSON body with the message under "error".
WebResponse error_response(unsigned status, std::string_view message);

/// Thrown by a route to answer with this status. Any other UserError is answered with 400.
class WebError : public UserError {
 public:
  WebError(unsigned status, const std::string& cause, const std::string& remedy, WebHeaders headers = {})
      : UserError(cause, remedy), status_(status), headers_(std::move(headers)) {}

  WebResponse response() const {
    WebResponse response = error_response(status_, what());
    response.headers = headers_;
    return response;
  }

 private:
  unsigned status_;
  WebHeaders headers_;
};

/// The 405 for a path that takes only these methods, such as "GET, HEAD".
WebError wrong_method(const std::string& allowed);
/// The 503 for a change that could not be written to the disk.
WebError unsaved_change(const std::system_error& error);

/// Turns the UserError of a route into its response.
template <class Route>
WebResponse response_of(Route route) {
  try {
    return route();
  } catch (const WebError& error) {
    return error.response();
  } catch (const UserError& error) {
    return error_response(400, error.what());
  }
}

/// What became of the server's clients, as running totals.
struct WebCounters {
  std::uint64_t requests = 0;
  std::uint64_t malformed = 0;     ///< Not HTTP, or a method that the path does not take.
  std::uint64_t too_large = 0;     ///< A header or a body beyond the limit.
  std::uint64_t too_slow = 0;      ///< A request or an answer that was not through in time.
  std::uint64_t busy = 0;          ///< Beyond the limit on connections or on unsent answers.
  std::uint64_t forbidden = 0;     ///< Without the token, from another origin, or for an unknown host.
  std::uint64_t too_frequent = 0;  ///< Beyond the limit on head counts or on wrong tokens.
};

}  // namespace ratecount::outputs
