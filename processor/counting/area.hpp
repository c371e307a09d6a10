#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <optional>

#include "processor/counting/counted_windows.hpp"
#include "processor/counting/sensors/sensor.hpp"
#include "processor/counting/sensors/watermarks.hpp"
#include "processor/counting/stored/stored.hpp"
#include "processor/counting/timeline.hpp"

namespace ratecount {

/// How many more windows one call of the engine may close. The rest wait for a later call.
struct WindowBudget {
  std::int64_t live = 0;
  std::int64_t replay = 0;
};

/// Decides when an area's windows close. Live records and a replay each have their own timeline, so that
/// neither can close the other's windows.
class Area {
 public:
  /// With more waiting records than this, the area stops waiting for its slowest sensor. With more than twice
  /// as many, it refuses new records.
  static constexpr std::size_t kMaxWaitingRecords = 1'000'000;

  struct Context {
    const Now& now;
    Duration max_wait;
    const Calibration& calibration;
    const std::function<void(const Burst&)>& on_burst;
    WindowBudget& budget;
  };

  struct Receipt {
    std::size_t late = 0;
    bool wrong_key = false;
  };

  /// `settings` must outlive the area.
  explicit Area(const AreaSettings& settings) : settings_(&settings) {}

  void add_sensor(const SensorRole& role);
  void remove_sensor(SensorIndex sensor);
  const std::vector<SensorRole>& sensors() const { return boundary_.roles(); }

  Receipt receive(SensorIndex sensor, const Report& report, const Context& context, Timeline::Output& output);
  void tick(const Context& context, Timeline::Output& output);
  /// Forgets what was counted live after `now`, because the service's clock has been put back to it.
  void go_back(Time now);

  const AreaSettings& settings() const { return *settings_; }
  /// Whether a replay has sent anything lately, or is still being counted.
  bool replaying(const Now& now, Duration max_wait) const { return replayed_at_ >= now.listened - max_wait; }
  bool channels_moved() const { return channels_moved_; }
  /// How far the live records have been counted.
  Time processed() const { return live_.processed(); }

  /// Whether any of its own sensors has ever sent live records or heartbeats.
  bool is_live() const { return is_live_; }
  void set_live(bool live) { is_live_ = live; }

  /// The windows already counted. Unlike the rest of the state, they survive a change of settings.
  CountedWindows& counted() { return counted_; }

 private:
  friend struct Stored<Area>;

  /// A replay that gets no more records, and has windows left to close.
  struct EndedReplay {
    Timeline timeline{true};
    Time until;  ///< How far to count it; Time::max() if the replay arrived in full.
  };

  bool covering(const Context& context) const {
    return covering_at_ >= context.now.listened - context.max_wait;
  }
  /// Whether processing from `from` up to `to` completes a window.
  bool closes_a_window(Time from, Time to) const;
  /// Ends the previous replay when this sensor begins a new one, unless the sensor is joining a replay that
  /// other sensors are still sending.
  void clear_earlier_replay(SensorIndex sensor, const Context& context, Timeline::Output& output);
  void end_replay(Time until, Timeline::Output& output);
  void advance_live(const Context& context, Timeline::Output& output);
  void advance_replays(const Context& context, Timeline::Output& output);
  /// Advances to `watermark`, or finishes at Time::max(), and passes on the results that are new.
  /// False if the budget ran out first.
  bool advance(Timeline& timeline, Time watermark, const Context& context, Timeline::Output& output);
  /// Whether the result is new and should be passed on. If it also has a count, this adds capacity use and
  /// ventilation, and marks the window as counted.
  bool accept(Result& result);
  void announce_no_data(const Context& context, Timeline::Output& output);
  std::size_t records_already_counted(const Report& report, Time from) const;

  const AreaSettings* settings_;
  Boundary boundary_;
  Watermarks watermarks_;
  Timeline live_;
  std::optional<Timeline> replay_;
  std::deque<EndedReplay> ended_replays_;
  CountedWindows counted_;
  Time reported_ = Time::min();             ///< The latest live result, no_data included.
  Duration covering_at_ = Duration::min();  ///< When an own sensor last covered something, on Now::listened.
  Duration replayed_at_ = Duration::min();
  std::uint64_t unprocessed_ = 0;  ///< Live records since the last advance.
  bool channels_moved_ = false;    ///< See ChannelWatch::moved(). A replay sets it only without live sensors.
  bool is_live_ = false;
};

}  // namespace ratecount
