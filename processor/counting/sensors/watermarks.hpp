#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "processor/counting/burst.hpp"
#include "processor/counting/sensors/report.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

/// Tracks which sensors an area is waiting for, and the watermark: the time up to which all of them have
/// reported. `now` is always Now::listened.
class Watermarks {
 public:
  /// A listed sensor is waited for before its first batch too.
  void add(SensorIndex sensor, bool listed) { members_[sensor].listed = listed; }
  void remove(SensorIndex sensor) { members_.erase(sensor); }
  void note(SensorIndex sensor, const Report& report, Duration now, Duration max_wait);

  /// Starts the wait anew for every sensor, silent ones too.
  void wait_for_all(Duration now) { woke_at_ = now; }

  /// Whether the sensor uses the area's key, live or in the replay. See review_keys().
  bool key_agrees(SensorIndex sensor, bool replay) const;
  Time live_progress(SensorIndex sensor) { return members_[sensor].live_progress; }
  /// The least progress of the live sensors still waited for; Time::max() if there are none.
  Time live_watermark(Duration now, Duration max_wait) const;
  /// The same for a replay, which ends at Time::max(). A replay that has begun is waited for without limit.
  Time replay_watermark(Duration now, Duration max_wait) const;
  /// Whether the replay under way is this sensor's and no other's.
  bool replays_alone(SensorIndex sensor) const;
  void end_replay();

 private:
  friend struct Stored<Watermarks>;

  struct Member {
    bool listed = false;
    Time live_progress = Time::min();
    Duration timely_at = Duration::min();
    std::optional<Time> replay_progress;
    KeyTag key;
    KeyTag replay_key;
  };

  /// Chooses the area's key among the sensors that are still reporting. A correct date wins, then the
  /// majority, then the key already in use.
  void review_keys(bool replay, Duration now, Duration max_wait);

  std::map<SensorIndex, Member> members_;
  Duration woke_at_ = Duration::min();  ///< Of the latest wait_for_all().
  std::optional<Duration> replay_began_at_;
  KeyTag key_;
  KeyTag replay_key_;
};

}  // namespace ratecount
