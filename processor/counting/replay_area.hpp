#pragma once

#include <deque>

#include "processor/counting/area.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Closes an area's windows by the progress of the files that are replayed to it. Each replay starts cold.
class ReplayArea : public Area {
 public:
  explicit ReplayArea(const AreaSettings& settings) : Area(settings, Timeline::Source::file) {}

  Receipt receive(SensorIndex sensor, const Report& report, const Context& context, Timeline::Output& output);
  /// Closes the windows that had to wait for the budget, or for a sensor that never began.
  void tick(const Context& context, Timeline::Output& output);

  /// Whether a replay has sent anything lately, or is still being counted.
  bool is_busy(const Now& now, Duration max_wait) const { return busy_at_ >= now.listened - max_wait; }

 private:
  friend struct Stored<ReplayArea>;

  /// A replay that gets no more records, and has windows left to close.
  struct Ended {
    Timeline timeline;
    Time until;  ///< How far to count it; Time::max() if the replay arrived in full.
  };

  /// Ends the previous replay when this sensor begins a new one, unless the sensor is joining a replay that
  /// other sensors are still sending.
  void clear_earlier_replay(SensorIndex sensor, const Context& context, Timeline::Output& output);
  void end_replay(Time until, Timeline::Output& output);

  std::deque<Ended> ended_;
  Duration busy_at_ = Duration::min();  ///< On Now::listened.
};

}  // namespace ratecount::counting
