#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "processor/counting/result.hpp"
#include "processor/history/reports/usual_week.hpp"

// All that the public may learn of a place. It is free of I/O and of the clock.

namespace ratecount::outputs {

enum class CrowdLevel : std::uint8_t { quiet, busy, nearly_full, full };

constexpr std::string_view name_of(CrowdLevel level) {
  constexpr std::string_view kNames[] = {"quiet", "busy", "nearly_full", "full"};
  return kNames[static_cast<std::size_t>(level)];
}

/// The shape of a usual day. Unlike a number of people, it holds without a calibration.
struct UsualCurve {
  /// For each local hour, the percentage of the usual week's busiest hour. Nothing with too few weeks.
  std::array<std::optional<int>, 24> hours;
  std::optional<double> peak;  ///< The people in that busiest hour, if every week was calibrated.
};

/// Nothing if no hour of `today` has enough weeks behind it.
std::optional<UsualCurve> usual_curve(const history::UsualWeek& week, history::LocalDate today);

/// What a count supports, in whole people.
struct Claim {
  Time time;
  std::optional<std::int64_t> people;  ///< Only of a sound count.
  std::int64_t low = 0;                ///< The range, rounded outward.
  std::int64_t high = 0;

  std::int64_t least() const { return people.value_or(low); }
  std::int64_t most() const { return people.value_or(high); }
};

/// Nothing if there is no present result, or its grade is absent.
std::optional<Claim> claim_of(const Result* present);

/// Without a capacity, a place is busy from half its usual peak, and never full. Nothing without either,
/// unless it is empty.
std::optional<CrowdLevel> crowd_level(std::int64_t people, std::optional<double> capacity,
                                      std::optional<double> usual_peak);

}  // namespace ratecount::outputs
