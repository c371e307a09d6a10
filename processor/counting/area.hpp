#pragma once

#include <functional>
#include <optional>

#include "processor/counting/sensors/sensor.hpp"
#include "processor/counting/sensors/watermarks.hpp"
#include "processor/counting/timeline.hpp"

namespace ratecount {

/// Decides when an area's windows close. Live records and a replay each have their own timeline, so that
/// neither can close the other's windows, and no window is given a count twice.
class Area {
 public:
  /// Beyond this, the area stops waiting for its slowest sensor.
  static constexpr std::size_t kMaxWaitingRecords = 1'000'000;

  struct Context {
    const Now& now;
    Duration max_wait;
    const Calibration& calibration;
    const std::function<void(const Burst&)>& on_burst;
  };

  struct Receipt {
    std::size_t late = 0;
    bool wrong_key = false;
  };

  /// `settings` must outlive the area.
  explicit Area(const AreaSettings& settings) : settings_(&settings) {}

  void add_sensor(const SensorRole& role);
  void remove_sensor(SensorIndex sensor);

  Receipt receive(SensorIndex sensor, const Report& report, const Context& context, Timeline::Output& output);
  void tick(const Context& context, Timeline::Output& output);

  const AreaSettings& settings() const { return *settings_; }
  /// Whether a replay has sent anything lately.
  bool replaying(const Now& now, Duration max_wait) const { return replayed_at_ >= now.listened - max_wait; }
  bool channels_moved() const { return channels_moved_; }

  /// The windows that have had a count. They outlast a change of settings, unlike the rest of the state.
  Spans& counted() { return counted_; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(watermarks_, live_, replay_, reported_, covering_at_, replayed_at_, unprocessed_,
            channels_moved_);
  }

 private:
  bool covering(const Context& context) const {
    return covering_at_ >= context.now.listened - context.max_wait;
  }
  /// Whether processing from `from` up to `to` completes a window.
  bool closes_a_window(Time from, Time to) const;
  /// Makes way for a replay that this sensor begins, unless it joins one that others are sending.
  void clear_earlier_replay(SensorIndex sensor, const Context& context, Timeline::Output& output);
  void end_replay();
  void advance_live(const Context& context, Timeline::Output& output);
  void advance_replay(const Context& context, Timeline::Output& output);
  /// Advances to `watermark`, or finishes at Time::max(), and passes on the results that are new.
  void advance(Timeline& timeline, Time watermark, const Context& context, Timeline::Output& output);
  void announce_no_data(const Context& context, Timeline::Output& output);
  std::size_t records_already_counted(const Report& report, Time from) const;

  const AreaSettings* settings_;
  Boundary boundary_;
  Watermarks watermarks_;
  Timeline live_;
  std::optional<Timeline> replay_;
  Spans counted_;
  Time reported_ = Time::min();             ///< The latest live result, no_data included.
  Duration covering_at_ = Duration::min();  ///< When an own sensor last covered something, on Now::listened.
  Duration replayed_at_ = Duration::min();
  std::uint64_t unprocessed_ = 0;  ///< Live records since the last advance.
  bool channels_moved_ = false;    ///< In the timeline that gave the latest result.
};

}  // namespace ratecount
