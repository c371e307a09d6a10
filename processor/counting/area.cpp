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
  Receipt receipt{.wrong_key = !watermarks_.key_agrees(sensor)};
  if (receipt.wrong_key) {
    timeline.add(role, {.progress = report.progress});
  } else {
    receipt.late = timeline.add(role, report) + records_already_counted(report, timeline.processed());
  }

  if (report.replay) {
    replayed_at_ = context.now.listened;
    advance_replay(context, output);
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
  if (watermarks_.replay_watermark(context.now.listened, {}) == Time::max())
    advance(*replay_, Time::max(), context, output);
  end_replay();
}

void Area::end_replay() {
  replay_.reset();
  watermarks_.end_replay();
}

std::size_t Area::records_already_counted(const Report& report, Time from) const {
  const auto& records = report.records;
  if (records.empty() || !counted_.touches({records.front().time, records.back().time + Duration{1}}))
    return 0;
  return static_cast<std::size_t>(std::ranges::count_if(records, [&](const Record& record) {
    return record.time >= from && counted_.touches({record.time, record.time + Duration{1}});
  }));
}

void Area::tick(const Context& context, Timeline::Output& output) {
  const Time now = *context.now.wall;
  const Time set_back = now + std::chrono::minutes{10};  // Only our own clock going back gets us there.
  if (reported_ > set_back) reported_ = Time::min();
  if (live_.processed() > set_back) live_ = Timeline();
  advance_live(context, output);
  if (replay_) advance_replay(context, output);
  announce_no_data(context, output);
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

void Area::advance_replay(const Context& context, Timeline::Output& output) {
  const bool abandoned = replayed_at_ < context.now.listened - Sensor::kLongestBacklog;
  const Time watermark =
      abandoned ? Time::max() : watermarks_.replay_watermark(context.now.listened, context.max_wait);
  advance(*replay_, watermark, context, output);
  if (watermark == Time::max()) end_replay();
}

void Area::advance(Timeline& timeline, Time watermark, const Context& context, Timeline::Output& output) {
  const Timeline::Context inner{*settings_, boundary_, context.calibration, context.on_burst};
  std::vector<Result> passed = std::exchange(output.results, {});
  if (watermark == Time::max()) {
    timeline.finish(inner, output);
  } else {
    timeline.advance(watermark, inner, output);
    if (timeline.waiting_records() > kMaxWaitingRecords)
      timeline.advance(timeline.newest_record(), inner, output);
  }
  if (!output.results.empty()) channels_moved_ = timeline.channels_moved();
  for (Result& result : output.results) {
    if (counted_.reaches(result.time)) continue;
    if (result.count) {
      counted_.add({result.time - settings_->step, result.time});
      add_demand(*result.count, settings_->space);
    } else if (result.time <= reported_) {
      continue;
    }
    passed.push_back(std::move(result));
  }
  output.results = std::move(passed);
}

void Area::announce_no_data(const Context& context, Timeline::Output& output) {
  const Now& now = context.now;
  if (now.listened <= context.max_wait || covering(context) || replaying(now, context.max_wait)) return;
  const Time due = floor_to(*now.wall - settling_time(settings_->bursts) - context.max_wait, settings_->step);
  if (due <= reported_) return;
  reported_ = due;
  output.results.push_back({.time = due, .area = settings_->name, .window = settings_->window});
}

}  // namespace ratecount
