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

  std::deque<Step> steps_;
  TimeSlots<Evidence> history_;
  Evidence total_;
};

}  // namespace ratecount::counting
