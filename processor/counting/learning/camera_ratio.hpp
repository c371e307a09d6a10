#pragma once

#include <deque>
#include <optional>

#include "processor/counting/estimators/tally.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// The devices per person in a calibration region, from its device counts and a camera's people counts.
class CameraRatio {
 public:
  /// A camera's count expires after this long. Cameras send only changes, so a dead one would otherwise look
  /// like a constant crowd.
  static constexpr Duration kLongestHold = std::chrono::hours{4};
  /// The evidence needed before the ratio is used.
  static constexpr double kLeastPersonSeconds = 2 * 3600;

  void see(Time time, double people);
  /// Call it after an outage. Camera messages carry no time, so the people during the outage are unknown.
  void resume(Time time);
  void learn(const Result& result, const AreaSettings& settings);
  /// Returns `calibration` with the measured ratio and its error, once there is enough evidence. With the
  /// default estimator, the ratio is clamped to the plausible range.
  Calibration apply(Calibration calibration, const CameraSettings& camera, EstimatorName estimator) const;
  /// Whether the camera has held its count for too long, or while the devices said otherwise.
  bool is_stuck() const { return stuck_; }

 private:
  friend struct Stored<CameraRatio>;

  struct Step {
    Time since;
    double people = 0;
  };

  struct Evidence {
    Tally devices;
    double person_seconds = 0;

    Evidence& operator+=(const Evidence& other) {
      devices += other.devices;
      person_seconds += other.person_seconds;
      return *this;
    }
  };

  /// Nothing if any of the span is unknown.
  std::optional<double> mean_people(Span span) const;

  /// Whether the devices are far from what these people would carry.
  bool contradicts(double people, double devices) const;
  /// Follows the count that the camera is holding, and gives up its evidence if it turns out to be stuck.
  void review_hold(const Result& result, const AreaSettings& settings);

  std::deque<Step> steps_;
  TimeSlots<Evidence> history_;
  Evidence total_;  ///< With `held_`.
  Time held_since_;
  Evidence held_;  ///< From the count that the camera is still holding.
  Duration contradicted_for_{};
  bool stuck_ = false;
};

}  // namespace ratecount::counting
