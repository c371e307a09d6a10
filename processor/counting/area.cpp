#include "processor/counting/area.hpp"

#include <algorithm>
#include <utility>

namespace ratecount {
namespace {

// Live records are processed many at a time, since each visit has to bring the area's state into the cache.
// No window closes later for it.
constexpr std::uint64_t kRecordsWorthAVisit = 512;
constexpr Duration kLongestBetweenVisits = std::chrono::minutes{1};
/// Beyond this, as in a backlog, a visit does not wait for the next tick.
constexpr std::uint64_t kMostUnprocessed = 4096;

void add_demand(Count& count, const SpaceSettings& space) {
  if (space.capacity) count.capacity_use = 100 * count.people / *space.capacity;
  if (space.litres_per_person || space.litres_per_square_metre) {
    count.ventilation = count.people * space.litres_per_person.value_or(0) +
                        space.floor_area.value_or(0) * space.litres_per_square_metre.value_or(0);
  }
}

}  // namespace

void Area::add_sensor(const SensorRole& role) {
  boundary_.add(role);
  watermarks_.add(role.sensor, role.listed);
}

void Area::remove_sensor(SensorIndex sensor) {
  boundary_.remove(sensor);
  watermarks_.remove(sensor);
  live_.remove(sensor);
  if (replay_) replay_->remove(sensor);
  for (EndedReplay& ended : ended_replays_) ended.timeline.remove(sensor);
}

Area::Receipt Area::receive(SensorIndex sensor, const Report& report, const Context& context,
                            Timeline::Output& output) {
  const SensorRole& role = *boundary_.find(sensor);
  if (report.begins) clear_earlier_replay(sensor, context, output);
  const Time progress_before = watermarks_.live_progress(sensor);
  watermarks_.note(sensor, report, context.now.listened, context.max_wait);
  if (report.replay && !replay_) replay_.emplace(true);
  Timeline& timeline = report.replay ? *replay_ : live_;

  // With other pseudonyms than its neighbours', every burst that they share would count twice.
  Receipt receipt{.wrong_key = !watermarks_.key_agrees(sensor, report.replay)};
  if (receipt.wrong_key) {
    timeline.add(role, {.progress = report.progress});
  } else if (timeline.waiting_records() > 2 * kMaxWaitingRecords) {
    timeline.add(role, {.lost = report.covered, .progress = report.progress});
    output.flood[sensor] += report.records.size();
  } else {
    receipt.late = timeline.add(role, report) + records_already_counted(report, timeline.processed());
  }

  if (report.replay) {
    replayed_at_ = context.now.listened;
    advance_replays(context, output);
    return receipt;
  }
  if (role.own && !receipt.wrong_key && report.timely && report.covered.start < report.covered.end) {
    // Sensors that were cut off together come back a little apart, each with its backlog.
    if (!covering(context)) watermarks_.wait_for_all(context.now.listened);
    covering_at_ = context.now.listened;
  }
  // Ticks do the rest, which keeps a batch cheap in an area of many sensors.
  unprocessed_ += report.records.size();
  if (closes_a_window(progress_before, report.progress) || unprocessed_ > kMostUnprocessed)
    advance_live(context, output);
  return receipt;
}

bool Area::closes_a_window(Time from, Time to) const {
  const Duration settling = settling_time(settings_->bursts);
  return from < floor_to(to - settling, settings_->step) + settling;
}

void Area::clear_earlier_replay(SensorIndex sensor, const Context& context, Timeline::Output& output) {
  if (!replay_ || (replaying(context.now, context.max_wait) && !watermarks_.replays_alone(sensor))) return;
  // One that was broken off gets no last row, so that the same file, played again, completes it.
  end_replay(watermarks_.replay_watermark(context.now.listened, {}), output);
}

void Area::end_replay(Time until, Timeline::Output& output) {
  constexpr std::size_t kMaxEndedReplays = 16;
  ended_replays_.push_back({std::move(*replay_), until});
  replay_.reset();
  watermarks_.end_replay();

  std::size_t waiting = 0;
  for (const EndedReplay& ended : ended_replays_) waiting += ended.timeline.waiting_records();
  while (ended_replays_.size() > kMaxEndedReplays ||
         (ended_replays_.size() > 1 && waiting > kMaxWaitingRecords)) {
    waiting -= ended_replays_.front().timeline.waiting_records();
    ended_replays_.front().timeline.refuse_waiting(output);
    ended_replays_.pop_front();
  }
}

std::size_t Area::records_already_counted(const Report& report, Time from) const {
  const auto& records = report.records;
  const auto counted = [&](Time first, Time last) {
    const Span span{first, last + Duration{1}};
    return counted_.live.touches(span) || (report.replay && counted_.replayed.touches(span));
  };
  if (records.empty() || !counted(records.front().time, records.back().time)) return 0;
  return static_cast<std::size_t>(std::ranges::count_if(records, [&](const Record& record) {
    return record.time >= from && counted(record.time, record.time);
  }));
}

void Area::tick(const Context& context, Timeline::Output& output) {
  // State from before a clock was put back, or from version 1, can hold windows that are still to come.
  const Time reached = std::max(*context.now.wall, live_.processed());
  if (counted_.live.end() > reached + kClockStep) counted_.live.forget_after(reached);
  advance_live(context, output);
  advance_replays(context, output);
  announce_no_data(context, output);
}

void Area::go_back(Time now) {
  if (reported_ > now) reported_ = Time::min();
  if (std::max(live_.processed(), live_.covered_until()) > now) live_ = Timeline();
  counted_.live.forget_after(now);
}

void Area::advance_live(const Context& context, Timeline::Output& output) {
  // Never past what is covered, so that a backlog can still fill a span of no_data. Beyond the longest
  // backlog nothing more can come, and moving on deletes the records and pseudonyms.
  Time watermark =
      std::min(watermarks_.live_watermark(context.now.listened, context.max_wait), live_.covered_until());
  if (context.now.wall) watermark = std::max(watermark, *context.now.wall - Sensor::kLongestBacklog);

  const Time processed = live_.processed();
  const bool due = watermark > processed &&
                   (watermark - kLongestBetweenVisits > processed || closes_a_window(processed, watermark));
  if (!due && unprocessed_ <= kRecordsWorthAVisit) return;
  unprocessed_ = 0;
  const std::size_t before = output.results.size();
  advance(live_, watermark, context, output);
  if (output.results.size() > before) reported_ = std::max(reported_, output.results.back().time);
}

void Area::advance_replays(const Context& context, Timeline::Output& output) {
  const Now& now = context.now;
  Time watermark = Time::max();
  if (replay_ && replayed_at_ >= now.listened - Sensor::kLongestBacklog)
    watermark = watermarks_.replay_watermark(now.listened, context.max_wait);
  if (replay_ && watermark == Time::max()) end_replay(watermark, output);

  while (!ended_replays_.empty() &&
         advance(ended_replays_.front().timeline, ended_replays_.front().until, context, output)) {
    ended_replays_.pop_front();
  }
  const bool done = ended_replays_.empty() && (!replay_ || advance(*replay_, watermark, context, output));
  if (!done) replayed_at_ = now.listened;
}

bool Area::advance(Timeline& timeline, Time watermark, const Context& context, Timeline::Output& output) {
  const Timeline::Context inner{*settings_, boundary_, context.calibration, context.on_burst};
  // A window's status takes a look at each sensor. Every area gets a few windows, whatever others have used.
  constexpr std::int64_t kLeastWindows = 3;
  const std::int64_t cost = 1 + std::ssize(boundary_.roles()) / 50;
  std::int64_t& budget = &timeline == &live_ ? context.budget.live : context.budget.replay;
  const Time limit = timeline.after_windows(std::max(budget / cost, kLeastWindows), *settings_);

  std::vector<Result> passed = std::exchange(output.results, {});
  if (watermark == Time::max() && limit == Time::max()) {
    timeline.finish(inner, output);
  } else {
    timeline.advance(std::min(watermark, limit), inner, output);
    if (timeline.waiting_records() > kMaxWaitingRecords)
      timeline.advance(std::min(timeline.newest_record(), limit), inner, output);
  }
  budget -= cost * std::ssize(output.results);
  if (!output.results.empty() && (&timeline == &live_ || !is_live_))
    channels_moved_ = timeline.channels_moved();
  for (Result& result : output.results) {
    if (accept(result)) passed.push_back(std::move(result));
  }
  output.results = std::move(passed);
  return watermark <= limit;
}

bool Area::accept(Result& result) {
  if (counted_.has(result.time, result.replay)) return false;
  if (!result.count) return result.time > reported_;
  counted_.add({result.time - settings_->step, result.time}, result.replay);
  add_demand(*result.count, settings_->space);
  return true;
}

void Area::announce_no_data(const Context& context, Timeline::Output& output) {
  const Now& now = context.now;
  if (now.listened <= context.max_wait || covering(context)) return;
  if (!is_live_ && replaying(now, context.max_wait)) return;
  const Time due = floor_to(*now.wall - settling_time(settings_->bursts) - context.max_wait, settings_->step);
  if (due <= reported_) return;
  reported_ = due;
  output.results.push_back({.time = due, .area = settings_->name, .window = settings_->window});
}

}  // namespace ratecount
