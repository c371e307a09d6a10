#pragma once

#include <optional>
#include <string>
#include <vector>

#include "processor/counting/clock_step.hpp"
#include "processor/counting/health.hpp"
#include "processor/counting/sensors/report.hpp"
#include "processor/counting/sensors/resequencer.hpp"
#include "processor/counting/sensors/sensor_clock.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// The engine's two clocks.
struct Now {
  /// Every message that reached the broker before this time has been received.
  std::optional<Time> wall;
  /// Time spent listening. It stands still while the broker or the service is away, so all waiting is
  /// measured on it: after an outage, every sensor gets its full wait to reconnect.
  Duration listened{};
};

/// Turns one sensor's batches into reports, and tracks its health. They are either all live or all replayed.
class Sensor {
 public:
  /// Live records older than this are late.
  static constexpr Duration kLongestBacklog = std::chrono::hours{24};

  Sensor() = default;
  Sensor(std::string name, const Now& now) : name_(std::move(name)), heard_at_(now.listened) {}

  std::vector<Report> receive(Batch batch, Time arrival, const Now& now, const SiteSettings& settings);
  /// Gives up on batches that have been missing for `patience`, and returns the reports that waited behind
  /// them.
  std::vector<Report> tick(const Now& now, Duration patience, const SiteSettings& settings);
  /// Like tick(), but gives up on every missing batch at once.
  std::vector<Report> stop_waiting(const Now& now, const SiteSettings& settings);
  std::uint64_t held_weight() const { return order_.held_weight(); }

  void set_offline(bool offline) { offline_ = offline; }
  void note_late(std::uint64_t records) { counters_.late += records; }
  void note_unassigned(std::uint64_t records) { counters_.unassigned += records; }
  void note_flood(std::uint64_t records, const Now& now);
  void note_wrong_key(std::uint64_t records, const Now& now);

  const std::string& name() const { return name_; }
  Duration silent_for(const Now& now) const { return now.listened - heard_at_; }
  bool was_heard() const { return last_arrival_.has_value(); }
  /// Whether it was heard for only a moment, as under a mistyped name.
  bool is_stray(Duration moment) const { return first_heard_at_ && heard_at_ - *first_heard_at_ < moment; }
  /// Whether it has sent a replay, and the last one is complete.
  bool has_finished_replay() const { return counters_.records > 0 && progress_ == Time::min(); }
  SensorHealth health(const Now& now, const SiteSettings& settings) const;

 private:
  friend struct Stored<Sensor>;

  std::vector<Report> make_reports(std::vector<ArrivedBatch> batches, const Now& now,
                                   const SiteSettings& settings);
  Report report_replay(ArrivedBatch& arrived);
  std::optional<Report> report_live(ArrivedBatch& arrived, const Now& now, const SiteSettings& settings);
  bool is_timely(Duration lag, Duration max_wait);

  std::string name_;
  Resequencer order_;
  SensorClock clock_;
  Time progress_ = Time::min();
  std::optional<Duration> least_lag_;  ///< Its smallest lag since it fell behind.
  Duration heard_at_{};                ///< This and the next two are on Now::listened.
  Duration flooded_until_ = Duration::min();
  Duration wrong_key_until_ = Duration::min();
  std::optional<Duration> first_heard_at_;  ///< On Now::listened too.
  std::optional<Time> last_arrival_;
  bool dropped_last_ = false;  ///< The last batch was dropped, so the next one starts after a gap.
  bool hearing_ = true;
  bool offline_ = false;
  SensorCounters counters_;
  SnifferTotals totals_;
};

}  // namespace ratecount::counting
