#include "processor/outputs/web/http.hpp"

namespace ratecount::outputs {

WebResponse json_response(json::object body, unsigned status) {
  return {.status = status, .body = json_text(std::move(body))};
}

WebResponse csv_download(std::string header, std::string_view file) {
  return {.content_type = "text/csv; charset=utf-8", .body = std::move(header), .download_as = file};
}

WebResponse error_response(unsigned status, std::string_view message) {
  return json_response({{"v", 1}, {"error", message}}, status);
}

WebError wrong_method(const std::string& allowed) {
  return {405, "this path does not take that method", "Use " + allowed, {{"Allow", allowed}}};
}

WebError unsaved_change(const std::system_error& error) {
  return {503, "the change cannot be saved: " + error.code().message(),
          "Free some space on the service's disk, and try again"};
}

}  // namespace ratecount::outputs
