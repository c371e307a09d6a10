#pragma once

#include <array>
#include <optional>

#include "processor/counting/estimators/adaptive_estimator.hpp"
#include "processor/counting/estimators/paper_estimator.hpp"
#include "processor/counting/learning/ladder.hpp"
#include "processor/counting/people.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// For each rung of the ladder, the amount to subtract from the tally of all bursts to get the tally at that
/// rung's signal limit.
struct LeftOut {
  std::array<Tally, kRungs> rungs{};

  LeftOut& operator+=(const LeftOut& other) {
    for (std::size_t rung = 0; rung < kRungs; ++rung) rungs[rung] += other.rungs[rung];
    return *this;
  }
};

/// Turns an area's bursts into the count of a window, by the area's estimator.
class WindowCounter {
 public:
  struct Window {
    Result result;                       ///< Its status is ok or warming_up.
    std::optional<WindowLadder> ladder;  ///< If the calibration has weights.
  };

  /// Bursts come in order of their start. `listened` is when the burst's sender could have been heard.
  void add(const Burst& burst, const AreaSettings& settings, const Spans& listened);

  /// The window that ends at `end`, averaged over its part in `covered`.
  /// Every burst before `end` must have been added, and none after.
  Window close(Time end, const Spans& covered, const AreaSettings& settings, const Calibration& calibration);

  /// Keeps the bursts so far out of all later windows. What they have shown of the devices' pace stays.
  void forget_bursts();

 private:
  friend struct Stored<WindowCounter>;

  using Intervals = std::optional<PaperEstimator::Intervals>;

  Tally add_to_ladder(const Burst& burst, const AreaSettings& settings, const Spans& listened);
  /// The bursts from `time` on, at each rung.
  std::array<Tally, kRungs> tallies_from(Time time, const Intervals& intervals) const;
  WindowLadder ladder_of(Span window, const std::array<Tally, kRungs>& tallies, const Spans& covered,
                         Duration step, const Intervals& intervals) const;

  TimeSlots<Tally> tallies_;
  TimeSlots<LeftOut> left_out_;  ///< Empty unless the area has a ladder.
  PaperEstimator paper_;
  AdaptiveEstimator adaptive_;
  Occupancy occupancy_;
};

}  // namespace ratecount::counting
