#pragma once

#include <span>
#include <string>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/outputs/web/service_status.hpp"

namespace ratecount {

struct SiteSnapshot {
  const LatestResults* latest = nullptr;
  std::vector<SensorHealth> sensors;
};

/// Prometheus's text format, version 0.0.4. A count that is stale or missing has no sample.
std::string format_metrics(std::span<const SiteSnapshot> sites, const ServiceStatus& status,
                           const WebCounters& web, Time now);

}  // namespace ratecount
