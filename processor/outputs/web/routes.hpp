#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/clock.hpp"
#include "processor/outputs/web/head_count_routes.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/service_status.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount {

/// The live page, the JSON API, /healthz and /metrics, without sockets. The callbacks run inside the calls.
class Routes {
 public:
  /// Needs at least one site.
  Routes(std::vector<WebSite> sites, std::function<ServiceStatus()> status, Clock clock);

  /// From now on, a request for any other host name is refused. Calls add up.
  void allow_hosts(const std::vector<std::string>& names);

  /// Answers any request. A bad one gets a 4xx response.
  WebResponse answer(const WebRequest& request);
  /// Answers a GET request that needs no token, such as "/api/v1/areas?site=campus".
  WebResponse get(std::string_view target) const;

  /// For the server to count in. They appear on /metrics.
  WebCounters& counters() { return counters_; }

 private:
  WebResponse dispatch(const RequestTarget& target) const;
  WebResponse status(const RequestTarget& target) const;
  WebResponse metrics() const;

  std::vector<WebSite> sites_;
  std::function<ServiceStatus()> status_;
  Clock clock_;
  std::optional<std::vector<std::string>> allowed_hosts_;  ///< Unset: every name.
  HeadCountRoutes head_counts_;
  WebCounters counters_;
};

}  // namespace ratecount
