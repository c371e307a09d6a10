#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/burst.hpp"
#include "processor/counting/grade.hpp"
#include "processor/counting/health.hpp"
#include "processor/counting/learning.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "schemas/batch.hpp"

namespace ratecount {

namespace counting {
struct WindowLadder;
}

/// The counting engine: one site's sensors, areas and groups. It does no I/O and reads no clock, so the same
/// calls always give the same results. Not thread-safe.
///
/// Replays are counted apart from live batches, and share only what the areas have learnt.
class Site {
 public:
  static constexpr std::size_t kMaxSensors = 20'000;
  /// A sensor that no area lists is forgotten after this much silence.
  static constexpr Duration kForgetSensorAfter = std::chrono::days{7};
  /// The same for one that was heard for less than `max_wait` in all.
  static constexpr Duration kForgetStrayAfter = std::chrono::minutes{5};

  enum class Forgetting : std::uint8_t { done, unknown, listed, still_reporting };

  struct Counters {
    std::uint64_t refused_batches = 0;         ///< From sensors beyond kMaxSensors.
    std::uint64_t fixed_bursts = 0;            ///< Bursts left out because they came from fixed devices.
    std::uint64_t replayed_rows_left_out = 0;  ///< For windows that have a live count.
  };

  /// The state at one moment. Another thread may save it while the site goes on counting, but it must not
  /// outlive the site.
  class Snapshot {
   public:
    Snapshot(Snapshot&&) noexcept;
    Snapshot& operator=(Snapshot&&) noexcept;
    ~Snapshot();

    /// Writes what Site::save() would have written, and frees each area once it is written.
    void save(std::ostream& state) &&;
    /// Leaves out the head counts that take_lessons() has given in their final form.
    void drop_settled_head_counts();

   private:
    friend class Site;
    struct Parts;

    explicit Snapshot(std::unique_ptr<Parts> parts);

    std::unique_ptr<Parts> parts_;
  };

  /// The settings must be consistent, as the configuration's loader ensures.
  explicit Site(SiteSettings settings);
  /// Continues from save(), perhaps with other settings. An area whose sensors, window, step or
  /// estimator have changed starts cold. Throws std::runtime_error if the state cannot be read,
  /// which includes state that a newer RateCount wrote.
  Site(SiteSettings settings, std::istream& state);
  Site(Site&&) noexcept;
  Site& operator=(Site&&) noexcept;
  ~Site();

  /// Takes a batch that arrived at `arrival`, which a replay ignores.
  void receive(std::string_view sensor, Batch batch, Time arrival = {});
  /// Says that every message that reached the broker before `now` has been received. Call it about once a
  /// second while that is true; a longer pause counts as an outage, during which no wait runs out.
  void tick(Time now);
  void see_camera(std::string_view topic, double people, Time arrival);
  void set_offline(std::string_view sensor, bool offline);
  /// Stops expecting a retired sensor. One that an area lists, or that still reports, is kept.
  Forgetting forget_sensor(std::string_view sensor);
  /// Reports the groups' windows that still lack an area. Call it at the end of a run on files.
  void flush();

  /// The results since the last call, in order of time within each area's live count or replay. A group's
  /// window that was reported as a lower bound may be reported again.
  std::vector<Result> take_results();
  /// Calls `observer` with every burst that an area has heard, inside or not, except from fixed devices.
  void observe_bursts(const std::function<void(const std::string& area, const Burst&)>& observer);
  /// Calls `observer` with each window's devices at every signal limit, if the area's calibration has a
  /// weight for each limit.
  void observe_ladders(std::string_view area,
                       const std::function<void(const counting::WindowLadder&)>& observer);

  /// Scores the count against the area's estimate. An area that learns uses it from the next window on.
  HeadCountOutcome add_head_count(std::string_view area, const SpotCount& count,
                                  const HeadCountDelivery& delivery = {});
  /// Takes a head count back, and returns the area that had it.
  std::optional<std::string> remove_head_count(std::uint64_t id);
  /// In order of time. These three give nothing for a group or an unknown name.
  std::vector<ScoredHeadCount> head_counts(std::string_view area) const;
  std::optional<LearningSummary> learning(std::string_view area) const;
  /// The end of the newest window that has a count, live or replayed.
  std::optional<Time> newest_row(std::string_view area) const;

  // A program that keeps what the areas learn apart from the working state uses the next five.
  /// The areas whose head counts or calibration have changed since the last call, or since the start.
  std::vector<Lesson> take_lessons();
  /// Takes the states of head counts that lessons gave, oldest first. One that the area has already is
  /// skipped.
  void restore_head_counts(std::string_view area, std::span<const std::string> states);
  /// What else has taken the area days to find, such as a camera's ratio.
  std::string save_findings(std::string_view area) const;
  void restore_findings(std::string_view area, std::string_view findings);
  /// Forgets all that the area has learnt, and which windows have been replayed in any area.
  void forget_learning(std::string_view area);

  const SiteSettings& settings() const;
  /// What stands in for an unknown count of an area or a group. Nothing for an unknown name.
  std::optional<Count> full_room(std::string_view place) const;
  /// Names a sensor of the burst that is being observed, or was observed last.
  const std::string& sensor_name(SensorIndex sensor) const;
  std::vector<SensorHealth> health() const;
  Counters counters() const;
  /// The areas whose sensors have left the channels that they were calibrated on.
  std::vector<std::string> areas_off_calibration() const;

  void save(std::ostream& state) const;
  /// Much quicker than save(). It shares the large tables with the site, which copies one before changing it.
  Snapshot snapshot() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ratecount
