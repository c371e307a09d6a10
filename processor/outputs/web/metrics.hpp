#pragma once

#include <span>
#include <string>

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/service_status.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount::outputs {

/// Prometheus's text format, version 0.0.4. A count that is stale or missing has no sample.
std::string format_metrics(std::span<const WebSite> sites, const ServiceStatus& status,
                           const WebCounters& web, Time now);

}  // namespace ratecount::outputs
