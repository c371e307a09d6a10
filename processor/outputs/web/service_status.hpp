#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ratecount::outputs {

/// One thing that the service needs. A problem shows on the page and makes /healthz answer 503.
struct Check {
  std::string name;     ///< Such as "broker", "influxdb" or "disk"; unique together with the site.
  std::string problem;  ///< Empty while all is well. Whoever may read the site sees it.
  std::string site;     ///< Empty if it concerns the whole service.
};

inline bool all_pass(std::span<const Check> checks) {
  return std::ranges::all_of(checks, [](const Check& check) { return check.problem.empty(); });
}

enum class MetricKind : std::uint8_t { counter, gauge };

/// One value for /metrics.
struct Metric {
  /// In snake_case. It is exported with "ratecount_" in front and, for a counter, "_total" behind.
  std::string name;
  std::string help;
  MetricKind kind = MetricKind::counter;
  double value = 0;
  std::string site;  ///< Empty if it concerns the whole service. Several sites may use one name.
};

struct ServiceStatus {
  std::vector<Check> checks;
  std::vector<Metric> metrics;
};

}  // namespace ratecount::outputs
