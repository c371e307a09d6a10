#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "common/clock.hpp"
#include "processor/counting/health.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/outputs/web/service_status.hpp"

namespace ratecount {

class RequestTarget;

struct WebSite {
  const LatestResults* latest = nullptr;  ///< Must outlive the routes and their responses.
  std::function<std::vector<SensorHealth>()> sensors;
};

/// The live page, the JSON API, /healthz and /metrics, without sockets. The callbacks run inside get().
class Routes {
 public:
  /// Needs at least one site.
  Routes(std::vector<WebSite> sites, std::function<ServiceStatus()> status, Clock clock);

  /// Answers a request target such as "/api/v1/areas?site=campus". A bad one gets a 4xx response.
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
  WebCounters counters_;
};

}  // namespace ratecount
