#pragma once

#include <cmath>
#include <optional>

#include "processor/counting/learning/ladder.hpp"

namespace ratecount::counting {

/// Head counts that lie closer together than this are of the same people.
inline constexpr Duration kSamePeople = std::chrono::minutes{30};

/// Fewer people than this are an empty area.
inline constexpr double kLeastBusy = 0.5;

constexpr bool is_busy(double people) { return people >= kLeastBusy; }

/// A head count with the devices that were heard around it.
struct Observation {
  Time time;
  double people = 0;
  Ladder devices{};
  std::optional<Sides> sides;  ///< If a crowd came or went at about that time.
  Duration length{};           ///< Where it is the mean of a series.
  bool other_sensors = false;  ///< The area had other sensors then.

  bool busy() const { return is_busy(people); }
};

/// Differences of roots have much the same scatter at any number of people.
inline double root_difference(double counted, double estimated) {
  return std::sqrt(counted + 0.5) - std::sqrt(estimated + 0.5);
}

}  // namespace ratecount::counting
