#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <span>
#include <string_view>

#include "processor/counting/health.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "processor/outputs/alerts/alert.hpp"
#include "processor/outputs/web/service_status.hpp"

namespace ratecount::outputs {

/// The health check that fails while a receiver takes no alerts.
inline constexpr const char* kAlertsCheck = "alerts";

/// A site at one moment, as far as alerts go.
struct SiteSigns {
  const SiteSettings& settings;
  std::span<const SensorHealth> sensors;
  std::span<const Check> checks;
  /// Whether the service reads the broker's messages as they come. If not, a silence says nothing.
  bool hearing = true;
  /// The current result of an area or a group, or null. A replay's is never current.
  std::function<const Result*(std::string_view place)> present;
  /// Whether an area's head counts contradict its calibration.
  std::function<bool(std::string_view area)> no_longer_fits;
};

enum class Verdict : std::uint8_t { wrong, fine, unknown };

/// What one look at a site has found. A subject without a verdict does not exist, or no longer matters.
struct Diagnosis {
  std::map<AlertSubject, Verdict> verdicts;
  std::vector<SiteFault> faults;  ///< One for each subject that is wrong.
};

Diagnosis diagnose(const SiteSigns& signs);

enum class AlertEnding : std::uint8_t { fine_again, subject_gone };

/// The sentence that ends an alert.
std::string outcome_of(const SiteFault& fault, AlertEnding ending);

/// What a test sends.
Alert test_alert(Time now);

}  // namespace ratecount::outputs
