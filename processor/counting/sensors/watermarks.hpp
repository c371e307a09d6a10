#pragma once

#include <cstdint>
#include <map>

#include "processor/counting/burst.hpp"
#include "processor/counting/sensors/report.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Tracks which sensors an area is waiting for, and the watermark: the time up to which all of them have
/// reported. `now` is always Now::listened.
class Watermarks {
 public:
  /// As a value of `now`, a moment that never comes.
  static constexpr Duration kForGood = Duration::max();

  /// A listed sensor is waited for before its first batch too.
  void add(SensorIndex sensor, bool listed) { members_[sensor].listed = listed; }
  void remove(SensorIndex sensor) { members_.erase(sensor); }
  void note(SensorIndex sensor, const Report& report, Duration now, Duration max_wait);

  /// Starts the wait for one sensor anew.
  void wait_for(SensorIndex sensor, Duration now) { members_[sensor].timely_at = now; }
  /// The same for every sensor, silent ones too.
  void wait_for_all(Duration now) { woke_at_ = now; }
  /// Goes back to the state in which no sensor has reported.
  void restart();

  /// Whether the sensor uses the area's key. See review_keys().
  bool key_agrees(SensorIndex sensor) const;
  Time progress(SensorIndex sensor) { return members_[sensor].progress; }
  /// The least progress of the sensors still waited for; Time::max() if there are none, or all have ended.
  Time watermark(Duration now, Duration max_wait) const;
  /// Whether this sensor has reported, and no other has.
  bool reports_alone(SensorIndex sensor) const;
  bool any_has_reported() const;

 private:
  friend struct Stored<Watermarks>;

  struct Member {
    bool listed = false;
    Time progress = Time::min();
    Duration timely_at = Duration::min();
    KeyTag key;

    bool has_reported() const { return progress != Time::min() || timely_at != Duration::min(); }
  };

  /// Chooses the area's key among the sensors that are still reporting. A correct date wins, then the
  /// majority, then the key already in use.
  void review_keys(Duration now, Duration max_wait);

  std::map<SensorIndex, Member> members_;
  Duration woke_at_ = Duration::min();  ///< Of the latest wait_for_all().
  KeyTag key_;
};

}  // namespace ratecount::counting
