#pragma once

#include <cstdint>
#include <functional>

#include "processor/counting/sensors/sensor.hpp"
#include "processor/counting/sensors/watermarks.hpp"
#include "processor/counting/timeline.hpp"

namespace ratecount::counting {

/// An area's sensors and its timeline. LiveArea and ReplayArea decide when its windows close.
class Area {
 public:
  /// With more waiting records than this, the area stops waiting for its slowest sensor. With more than twice
  /// as many, it refuses new records.
  static constexpr std::size_t kMaxWaitingRecords = 1'000'000;

  struct Context {
    const Now& now;
    Duration max_wait;
    Duration rotate_at;
    const Calibration& calibration;
    const std::function<void(const Burst&)>& on_burst;
    const Timeline::BeforeWindow& before_window;
    std::int64_t& budget;  ///< How many more windows this call of the engine may close.
  };

  struct Receipt {
    std::size_t late = 0;
    bool wrong_key = false;
  };

  void add_sensor(const SensorRole& role);
  void remove_sensor(SensorIndex sensor);
  const std::vector<SensorRole>& sensors() const { return boundary_.roles(); }

  const AreaSettings& settings() const { return *settings_; }
  /// See ChannelWatch::moved().
  bool channels_moved() const { return channels_moved_; }

  /// The last steps of the windows that have a count. Unlike the rest of the state, they survive a change of
  /// settings.
  Spans& counted() { return counted_; }
  const Spans& counted() const { return counted_; }

 protected:
  /// `settings` must outlive the area.
  Area(const AreaSettings& settings, Timeline::Source source) : settings_(&settings), source_(source) {}

  const SensorRole& role_of(SensorIndex sensor) const { return *boundary_.find(sensor); }
  /// Gives a report to the watermarks and the timeline.
  Receipt take(SensorIndex sensor, const Report& report, const Context& context, Timeline::Output& output);
  /// Advances to `watermark`, or finishes at Time::max(), and passes on the results of windows that have no
  /// count yet. False if the budget ran out first.
  bool advance(Timeline& timeline, Time watermark, const Context& context, Timeline::Output& output);

  Watermarks watermarks_;
  Timeline timeline_;
  bool channels_moved_ = false;

 private:
  std::size_t records_already_counted(const Report& report) const;
  Timeline::Context timeline_context(const Context& context) const;

  const AreaSettings* settings_;
  Timeline::Source source_;
  Boundary boundary_;
  Spans counted_;
};

}  // namespace ratecount::counting
