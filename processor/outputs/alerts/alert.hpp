#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount::outputs {

enum class AlertKind : std::uint8_t { sensor, all_sensors, over_capacity, calibration, health, test };

inline constexpr std::string_view kAlertKindNames[] = {"sensor",      "all_sensors", "over_capacity",
                                                       "calibration", "health",      "test"};

constexpr std::string_view name_of(AlertKind kind) { return kAlertKindNames[static_cast<std::size_t>(kind)]; }

/// What an alert is about. There is at most one open alert for each.
struct AlertSubject {
  AlertKind kind = AlertKind::test;
  std::string name;  ///< Of the sensor or the health check, or the first name of the place.

  auto operator<=>(const AlertSubject&) const = default;
};

/// Something that is wrong.
struct SiteFault {
  AlertSubject subject;
  std::vector<std::string> areas;  ///< Those that it concerns. Empty if that is the whole site.
  std::string what;                ///< The subject as a sentence would begin with it: `The area "lab"`.
  std::string cause;               ///< Whole sentences, like the remedy.
  std::string remedy;
};

/// A fault that has lasted.
struct Alert {
  std::uint64_t id = 0;
  SiteFault fault;
  Time since;
  bool confirmed = true;  ///< Whether the latest look found the fault.
  std::optional<Time> ended;
  std::string outcome;  ///< Once it has ended, a sentence that says how.
};

/// A site's alerts as they are shown. Both lists begin with the newest.
struct AlertList {
  std::vector<Alert> open;
  std::vector<Alert> past;
};

/// A place that alerts are sent to.
struct ReceiverStatus {
  std::string name;     ///< "mqtt", "webhook" or an e-mail address.
  std::string problem;  ///< Why it takes none, with the remedy. Empty while all is well.
  std::size_t waiting = 0;
};

}  // namespace ratecount::outputs
