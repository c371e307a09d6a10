#include "processor/counting/sensors/sensor.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::counting {
namespace {

using namespace std::chrono_literals;

/// Where a batch's coverage starts. Without `since`, a silence up to `longest_silence` was an empty room.
Time coverage_start(const ArrivedBatch& arrived, Time progress, Time until, Duration longest_silence) {
  const Batch& batch = arrived.batch;
  const Time first = batch.records.empty() ? until : batch.records.front().time;
  if (arrived.after_gap) return std::max(first, progress);
  if (batch.since) return std::max(*batch.since, progress);
  return first - longest_silence <= progress ? progress : first;
}

void shift(Batch& batch, Duration offset) {
  if (offset == Duration::zero()) return;
  for (Record& record : batch.records) record.time += offset;
  for (auto* time : {&batch.sent, &batch.since, &batch.until}) {
    if (*time) **time += offset;
  }
}

/// Within the overlap, pseudonyms can be matched across a rotation.
std::int64_t days_off(Time true_time, Duration offset, Duration rotate_at) {
  if (std::chrono::abs(offset) <= kRotationOverlap / 2) return 0;
  const auto day = [rotate_at](Time time) { return std::chrono::floor<std::chrono::days>(time - rotate_at); };
  return (day(true_time - offset) - day(true_time)).count();
}

}  // namespace

std::vector<Report> Sensor::receive(Batch batch, Time arrival, const Now& now, const SiteSettings& settings) {
  if (!was_heard()) first_heard_at_ = now.listened;
  heard_at_ = now.listened;
  last_arrival_ = arrival;
  offline_ = false;
  const Span reached{std::min(now.wall.value_or(arrival - kLongestBacklog), arrival), arrival};
  return make_reports(order_.accept({std::move(batch), reached}, now.listened, counters_), now, settings);
}

std::vector<Report> Sensor::tick(const Now& now, Duration patience, const SiteSettings& settings) {
  return make_reports(order_.expire(now.listened, patience, counters_), now, settings);
}

std::vector<Report> Sensor::stop_waiting(const Now& now, const SiteSettings& settings) {
  return make_reports(order_.release_all(counters_), now, settings);
}

std::vector<Report> Sensor::make_reports(std::vector<ArrivedBatch> batches, const Now& now,
                                         const SiteSettings& settings) {
  std::vector<Report> reports;
  for (ArrivedBatch& arrived : batches) {
    std::vector<Record>& records = arrived.batch.records;
    counters_.records += records.size();
    counters_.without_signal +=
        static_cast<std::uint64_t>(std::ranges::count(records, kUnknownSignal, &Record::signal));
    if (!std::ranges::is_sorted(records, comes_before)) std::ranges::stable_sort(records, comes_before);
    totals_ = arrived.batch.totals;
    hearing_ = arrived.batch.hearing || !records.empty();

    if (arrived.batch.replay) {
      reports.push_back(report_replay(arrived));
    } else if (auto report = report_live(arrived, now, settings)) {
      reports.push_back(std::move(*report));
    }
  }
  return reports;
}

Report Sensor::report_replay(ArrivedBatch& arrived) {
  Batch& batch = arrived.batch;
  if (batch.number == 1) progress_ = Time::min();
  if (!batch.until && !batch.records.empty()) batch.until = batch.records.back().time + Duration{1};
  Report report{
      .begins = batch.number <= 1 && progress_ == Time::min(), .end = batch.end, .key = {batch.key_id}};
  if (batch.until) {
    // Each record vouches for an hour at most.
    const Time vouched = *batch.until - kLongestReplaySilence * (std::ssize(batch.records) + 2);
    report.covered = {
        std::max(coverage_start(arrived, progress_, *batch.until, kLongestReplaySilence), vouched),
        *batch.until};
    if (arrived.after_gap && progress_ != Time::min()) report.lost = {progress_, report.covered.start};
    progress_ = std::max(progress_, *batch.until);
  }
  report.progress = progress_;
  report.records = std::move(batch.records);
  if (batch.end) progress_ = Time::min();
  return report;
}

std::optional<Report> Sensor::report_live(ArrivedBatch& arrived, const Now& now,
                                          const SiteSettings& settings) {
  Batch& batch = arrived.batch;
  const std::optional<SensorClock::Correction> correction = clock_.correction(batch, arrived.reached);
  if (!correction) {
    counters_.mistimed += batch.records.size();
    dropped_last_ = true;
    return std::nullopt;
  }
  // Only our own clock going back leaves progress in the future.
  if (is_ahead_of_clock(progress_, arrived.reached.end)) {
    progress_ = Time::min();
    dropped_last_ = true;
  }
  const bool restarted = batch.number == 1 && !batch.since;
  if (std::exchange(dropped_last_, false) || restarted) arrived.after_gap = true;
  // Time that a correction skips, as when our own clock steps forward, was not listened to.
  if (correction->jump > 10s && progress_ != Time::min()) progress_ += correction->jump;
  shift(batch, correction->offset);

  const Time sent = batch.sent.value_or(arrived.reached.end);
  const Time oldest = arrived.reached.start - kLongestBacklog;
  // A correction that moves the clock back must not lay records over those already delivered.
  const Time earliest = correction->jump < 0s ? progress_ : Time::min();
  const bool had_records = !batch.records.empty();
  counters_.mistimed += std::erase_if(batch.records, [&](const Record& record) {
    return record.time > sent + SensorClock::kTolerance || record.time < earliest;
  });
  (batch.sent ? counters_.late : counters_.mistimed) +=
      std::erase_if(batch.records, [&](const Record& record) { return record.time < oldest; });
  // What is left of a batch from a clock that cannot be placed must not pass for an empty room.
  if (had_records && batch.records.empty() && (!batch.sent || !batch.until)) {
    dropped_last_ = true;
    return std::nullopt;
  }

  const Time last = batch.records.empty() ? sent : batch.records.back().time;
  const Time until = std::min(batch.until.value_or(last - SensorClock::kTolerance), sent);
  Report report{.key = {batch.key_id, days_off(sent, correction->offset, settings.rotate_at)}};
  if (hearing_)
    report.covered = {std::max(coverage_start(arrived, progress_, until, settings.max_wait), oldest), until};
  progress_ = std::max(progress_, until);
  report.progress = progress_;
  report.timely = is_timely(now.wall.value_or(until) - until, settings.max_wait);
  report.records = std::move(batch.records);
  return report;
}

bool Sensor::is_timely(Duration lag, Duration max_wait) {
  if (lag <= max_wait) {
    least_lag_.reset();
    return true;
  }
  const bool catching_up = !least_lag_ || lag < *least_lag_ - 1s;
  if (catching_up) least_lag_ = lag;
  return catching_up;
}

void Sensor::note_flood(std::uint64_t records, const Now& now) {
  counters_.flood += records;
  flooded_until_ = now.listened + 2min;  // The limit starts anew each minute.
}

void Sensor::note_wrong_key(std::uint64_t records, const Now& now) {
  counters_.wrong_key += records;
  wrong_key_until_ = now.listened + 30s;
}

SensorHealth Sensor::health(const Now& now, const SiteSettings& settings) const {
  const SensorState state = offline_                                                ? SensorState::offline
                            : !last_arrival_ || silent_for(now) > settings.max_wait ? SensorState::silent
                            : now.listened < wrong_key_until_                       ? SensorState::wrong_key
                            : dropped_last_                                         ? SensorState::wrong_clock
                            : now.listened < flooded_until_                         ? SensorState::flooded
                            : !hearing_                                             ? SensorState::deaf
                                                                                    : SensorState::ok;
  return {name_, state, last_arrival_, clock_.skew(), counters_, totals_};
}

}  // namespace ratecount::counting
