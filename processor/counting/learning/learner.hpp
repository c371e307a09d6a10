#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "processor/counting/learning.hpp"
#include "processor/counting/learning/head_count_fit.hpp"
#include "processor/counting/learning/ladder_log.hpp"
#include "processor/counting/learning/surroundings.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/copy_on_write.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// One area's head counts and the calibration fitted to them. An area that does not learn only compares them
/// with its estimates.
class Learner {
 public:
  /// This many counts of an empty area are kept, and as many of an occupied one.
  static constexpr std::size_t kMaxHeadCounts = 100;
  /// The measured accuracy comes from this many of the latest counts.
  static constexpr std::size_t kScoredHeadCounts = 20;

  /// `settings` must outlive the learner.
  explicit Learner(const AreaSettings& settings);

  /// The calibration that the area should use now.
  const Calibration& calibration() const { return fit_.calibration; }

  /// Windows come in order of time within the live count, and within each replay. A window's result comes
  /// before its ladder.
  void add_result(const Result& result);
  void add_ladder(const WindowLadder& window, bool replay);
  void add_traffic(const PassingTraffic& traffic) { surroundings_.traffic.add(traffic); }

  // These leave the new fit to refit_if_due(), so that many changes cost one.
  void add_votes(std::span<const Vote> votes, Time time, bool replay);
  /// Says which live sensors the area has at `time`.
  void hear_with(SensorSet sensors, Time time);
  /// `now` is the service's time.
  HeadCountOutcome add_head_count(const SpotCount& count, std::optional<Time> now, bool has_live_sensors);
  void refit_if_due();

  /// Later counts are scored again, as if it had never been given.
  bool remove_head_count(std::uint64_t id);

  /// Nothing unless a head count or the fit has changed since the last call.
  std::optional<Lesson> take_lesson();
  /// See Site::restore_head_counts().
  void restore(std::span<const std::string> states);
  /// Drops the head counts that can change no more, without fitting again. Only for a copy that is to be
  /// saved.
  void drop_settled_head_counts();
  /// For saving and loading them apart from the rest. Call resume() after loading.
  Surroundings& surroundings() { return surroundings_; }
  /// Adapts loaded state to the current settings, and fits again.
  void resume();

  std::vector<ScoredHeadCount> head_counts() const;
  /// Leaves `calibration` for the caller to set, because it may depend on a camera.
  LearningSummary summary() const;
  std::optional<Time> newest_row() const;

 private:
  /// What an estimate was made from, apart from earlier head counts.
  struct Shown {
    Ladder devices{};
    Ladder devices_sd{};
    OwnFindings own;
  };

  /// Since when an area that does not learn has had its calibration, and with which sensors.
  struct Configured {
    std::string setup;
    std::optional<Time> since;
    SensorSet sensors;
    Time sensors_changed;
  };

  struct Entry {
    SpotCount count;
    std::optional<Estimate> before;
    bool waiting = false;
    bool replay = false;  ///< Whether the devices at that time come from a replay.
    std::optional<LadderLog::Mean> heard;
    std::string boundary;  ///< head_count_setup() when it was heard.
    bool sensor_missing = false;
    SensorSet sensors;
    std::optional<Shown> shown;  ///< What `before` was worked out from.
    bool changed = true;         ///< Since the last lesson.
    bool fits = true;            ///< This and the next follow from the fit.
    bool used = false;
  };

  struct Row {
    Time middle;  ///< Of its window.
    float people = 0;
    float low = 0;
    float high = 0;
  };

  /// The last 24 hours of the live count, or of replays.
  struct Past {
    std::optional<Time> newest;
    std::optional<WindowLadder> window;  ///< The newest. This and `ladders` are kept only if the area learns.
    LadderLog ladders;
    std::deque<Row> rows;  ///< A few minutes apart. Only if the area does not learn.
    Spans lacking;         ///< The last steps of the windows that lacked records.
  };

  friend struct Stored<Learner>;
  friend struct Stored<Shown>;
  friend struct Stored<Configured>;
  friend struct Stored<Entry>;
  friend struct Stored<Row>;
  friend struct Stored<Past>;

  bool is_usable(const Entry& entry) const {
    return entry.heard && entry.boundary == boundary_ && !entry.sensor_missing;
  }
  /// The latest time that the newest window can speak for.
  Time reach_of(const Past& past) const;
  /// Whether a sensor was missing at that time, as far as is known yet.
  bool lacked_sensor(Time time, const Past& past) const;
  /// Marks the counts that the newest window is the first to reach.
  void review_missing_sensors(std::optional<Time> newest_before, bool replay);
  std::optional<Estimate> newest_estimate(const Past& past) const;
  std::optional<Estimate> estimate_at(Time time, const Past& past) const;
  HeadCountOutcome why_unknown(Time time, std::optional<Time> now) const;
  void keep(Entry entry);
  std::optional<Shown> shown_at(Time time, const Past& past) const;

  // These are in learner_fit.cpp.
  void refit();
  /// Fits the usable entries whose ids lie below `id_limit`.
  HeadCountFit fit_entries(const OwnFindings& own, std::optional<std::uint64_t> id_limit) const;
  void rescore_after(std::uint64_t id);
  /// For an area that does not learn.
  bool configured_no_longer_fits() const;
  OwnFindings own_findings() const;

  const AreaSettings* settings_;
  std::string boundary_;
  std::vector<Entry> entries_;  ///< In order of time.
  CopyOnWrite<Past> live_;
  CopyOnWrite<Past> replayed_;
  Surroundings surroundings_;
  Configured configured_;
  HeadCountFit fit_;
  bool refit_due_ = false;
  bool refitted_ = false;  ///< Since the last lesson.
};

}  // namespace ratecount::counting
