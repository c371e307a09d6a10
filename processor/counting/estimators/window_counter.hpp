#pragma once

#include <algorithm>

#include "processor/counting/estimators/adaptive_estimator.hpp"
#include "processor/counting/estimators/paper_estimator.hpp"
#include "processor/counting/people.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

/// The least coverage of a window that says anything about a rate.
constexpr Duration least_coverage(Duration window) {
  return std::min<Duration>(std::chrono::minutes{1}, window / 4);
}

/// Turns an area's bursts into the count of a window, by the area's estimator.
class WindowCounter {
 public:
  /// Bursts come in order of their start. `listened` is when the burst's sender could have been heard.
  void add(const Burst& burst, const AreaSettings& settings, const Spans& listened);

  /// The window that ends at `end`, averaged over its part in `covered`; its status is ok or warming_up.
  /// Every burst before `end` must have been added, and none after.
  Result close(Time end, const Spans& covered, const AreaSettings& settings, const Calibration& calibration);

 private:
  friend struct Stored<WindowCounter>;

  TimeSlots<Tally> tallies_;
  PaperEstimator paper_;
  AdaptiveEstimator adaptive_;
  Occupancy occupancy_;
};

}  // namespace ratecount
