#include "processor/service/event_processor.hpp"

#include <limits>
#include <utility>
#include <variant>

#include "common/storage/format.hpp"
#include "processor/counting/clock_step.hpp"
#include "processor/service/sensor_health_lines.hpp"
#include "processor/service/storage/recovery_guard.hpp"

namespace ratecount::service {

std::uint64_t EventProcessor::recover(EventQueue& events) {
  RecoveryGuard guard(config_.state_dir / "recovery");
  history::Recorder& recorder = outputs_.recorder();
  // The journal gives its head counts again as they were only if it follows on from the state. Otherwise
  // those of the database hold.
  const std::optional<EntryNumber> first = events.first_after(state_.applied);
  const bool follows_on = first && (state_.applied > 0 || *first == 1);
  recorder.restore(follows_on ? *first - 1 : EntryNumber{std::numeric_limits<std::int64_t>::max()});
  recovering_ = true;
  std::uint64_t recovered = 0;
  const std::uint64_t unreadable = events.replay(state_.applied, [&](EventQueue::Entry entry) {
    // Entry numbers leap at a restart, by a whole segment, and at a hole in the journal, by less. Past a
    // hole, the journal would give other rows than those that were stored at the time.
    if (const EntryNumber leap = entry.number - state_.applied; leap > 1) {
      muted_ = leap < kSegmentSpan;
      tick_of_run_.reset();
    }
    if (guard.may_apply(entry.number)) {
      apply(std::move(entry));
      ++recovered;
      return;
    }
    state_.applied = entry.number;
    ++failed_;
    log_error(
        "site \"{}\": the service has ended again and again at one message of its journal, which is now "
        "skipped. Please report this.",
        config_.site);
  });
  failed_ += unreadable;
  guard.finish();
  recorder.finish_restoring();
  tick_of_run_.reset();
  recovering_ = false;
  if (std::exchange(muted_, false)) {
    log_warning(
        "site \"{}\": the journal lacks messages, as after a full disk. The rows made after them are not "
        "made again.",
        config_.site);
  }
  if (recovered > 0)
    log_info("site \"{}\": recovered {} messages from the journal.", config_.site, recovered);
  sensor_log_.assume(state_.site.health());
  return recovered;
}

void EventProcessor::apply(EventQueue::Entry entry) {
  state_.applied = entry.number;
  try {
    std::visit([this](auto& event) { this->handle(event); }, entry.event);
    const std::vector<Result> results = state_.site.take_results();
    if (!muted_) outputs_.send(results, clock_());
  } catch (const std::exception& error) {
    // It would fail again from the journal, so stopping would mean never starting.
    ++failed_;
    failure_log_.warn(clock_(),
                      fmt::format("a message could not be counted: {}. Please report this.", error.what()));
  }
}

void EventProcessor::handle(BatchEvent& event) {
  state_.site.receive(event.sensor, std::move(event.batch), event.arrival);
}

void EventProcessor::handle(const TickEvent& event) {
  constexpr Duration kMinute = std::chrono::minutes{1};
  // A clock that is behind at a start is probably wrong. One that is put back while running has been
  // corrected.
  const Time earlier = std::exchange(tick_of_run_, event.now).value_or(event.now);
  if (counting::is_ahead_of_clock(earlier, event.now)) outputs_.recorder().clock_went_back(earlier);
  state_.site.tick(event.now);
  head_counts_.tick(event.now);
  const Time before = std::exchange(last_tick_, event.now);
  if (recovering_) return;
  const std::vector<SensorHealth> health = state_.site.health();
  sensor_log_.review(health, event.now);
  area_log_.review_channels(event.now);
  if (floor_to(event.now, kMinute) == floor_to(before, kMinute)) return;
  outputs_.store(sensor_health_lines(config_.site, health, event.now));
  for (const AreaSettings& area : config_.counting.areas) area_log_.review(area.name, event.now);
}

void EventProcessor::handle(const CameraEvent& event) {
  state_.site.see_camera(event.topic, event.people, event.arrival);
}

void EventProcessor::handle(const PresenceEvent& event) {
  state_.site.set_offline(event.sensor, event.offline);
}

void EventProcessor::handle(const ForgetEvent& event) {
  const Site::Forgetting outcome = state_.site.forget_sensor(event.sensor);
  if (!recovering_) sensor_log_.report_forgetting(event.sensor, outcome, clock_());
}

HeadCountHandler::Effects EventProcessor::head_count_effects() const {
  using Effects = HeadCountHandler::Effects;
  return !recovering_ ? Effects::stored_and_logged : muted_ ? Effects::state_only : Effects::stored;
}

void EventProcessor::add_status(const StatusList& list, const SegmentLogStats& journal) const {
  const Site::Counters engine = state_.site.counters();
  list.counter("messages_failed", "Messages lost to a damaged journal or an internal error.",
               failed_ + journal.damaged);
  list.counter("batches_over_sensor_limit", "Batches from sensors beyond the limit.", engine.refused_batches);
  list.counter("fixed_device_bursts", "Bursts left out because they came from fixed devices.",
               engine.fixed_bursts);
  list.counter("replayed_rows_left_out", "Replayed windows that already have a live count.",
               engine.replayed_rows_left_out);
  head_counts_.add_status(list);
  list.gauge("clock_seconds", "All messages from before this time since 1970 are counted.",
             static_cast<std::uint64_t>(to_seconds(last_tick_.time_since_epoch())));
  list.gauge("areas_off_calibration", "Areas heard on other channels than in calibration.",
             area_log_.areas_off_calibration());
}

}  // namespace ratecount::service
