#pragma once

#include <cstdint>

#include "processor/counting/area.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Closes an area's windows as its live sensors report, and announces no_data while none does.
class LiveArea : public Area {
 public:
  explicit LiveArea(const AreaSettings& settings) : Area(settings, Timeline::Source::live) {}

  Receipt receive(SensorIndex sensor, const Report& report, const Context& context, Timeline::Output& output);
  void tick(const Context& context, Timeline::Output& output);
  /// Forgets what was counted after `now`, because the service's clock has been put back to it.
  void go_back(Time now);

  /// How far the records have been counted.
  Time processed() const { return timeline_.processed(); }

 private:
  friend struct Stored<LiveArea>;

  bool covering(const Context& context) const {
    return covering_at_ >= context.now.listened - context.max_wait;
  }
  /// Whether processing from `from` up to `to` completes a window.
  bool closes_a_window(Time from, Time to) const;
  void catch_up(const Context& context, Timeline::Output& output);
  void announce_no_data(const Context& context, Timeline::Output& output);

  Time reported_ = Time::min();             ///< The latest result, no_data included.
  Duration covering_at_ = Duration::min();  ///< When an own sensor last covered something, on Now::listened.
  std::uint64_t unprocessed_ = 0;           ///< Records since the last advance.
};

}  // namespace ratecount::counting
