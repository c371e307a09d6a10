#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/clock.hpp"
#include "processor/outputs/web/head_count_routes.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/public_routes.hpp"
#include "processor/outputs/web/rights.hpp"
#include "processor/outputs/web/service_status.hpp"
#include "processor/outputs/web/upkeep_routes.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount::outputs {

/// The live page, the JSON API, /healthz and /metrics, without sockets. The callbacks run inside the calls.
class Routes {
 public:
  /// Needs at least one site.
  Routes(std::vector<WebSite> sites, std::function<ServiceStatus()> status, Clock clock);

  /// Adds host names to answer under, besides IP addresses and localhost. Calls add up.
  void allow_hosts(const std::vector<std::string>& names);

  /// Answers any request, as far as its rights go. A bad one gets a 4xx response.
  WebResponse answer(const WebRequest& request);

  /// For the server to count in. They appear on /metrics.
  WebCounters& counters() { return counters_; }

 private:
  WebResponse answer_within_rights(const WebRequest& request, const RequestTarget& target);
  /// `readable` are the sites that /metrics and the status cover.
  WebResponse dispatch(const RequestTarget& target, std::span<const WebSite> readable) const;
  WebResponse health(std::span<const WebSite> readable) const;
  ServiceStatus status_of(std::span<const WebSite> readable) const;

  std::vector<WebSite> sites_;
  std::function<ServiceStatus()> status_;
  Clock clock_;
  std::vector<std::string> allowed_hosts_;
  Secrets secrets_;
  HeadCountRoutes head_counts_;
  UpkeepRoutes upkeep_;
  PublicRoutes public_;
  WebCounters counters_;
};

}  // namespace ratecount::outputs
