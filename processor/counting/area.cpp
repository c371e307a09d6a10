#include "processor/counting/area.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::counting {

void Area::add_sensor(const SensorRole& role) {
  boundary_.add(role);
  watermarks_.add(role.sensor, role.listed);
}

void Area::remove_sensor(SensorIndex sensor) {
  boundary_.remove(sensor);
  watermarks_.remove(sensor);
  timeline_.remove(sensor);
}

Timeline::Context Area::timeline_context(const Context& context) const {
  return {source_,          context.rotate_at,    *settings_, boundary_, context.calibration,
          context.on_burst, context.before_window};
}

Area::Receipt Area::take(SensorIndex sensor, const Report& report, const Context& context,
                         Timeline::Output& output) {
  const SensorRole& role = role_of(sensor);
  const Timeline::Context inner = timeline_context(context);
  watermarks_.note(sensor, report, context.now.listened, context.max_wait);

  // With other pseudonyms than its neighbours', every burst that they share would count twice.
  Receipt receipt{.wrong_key = !watermarks_.key_agrees(sensor)};
  if (receipt.wrong_key) {
    timeline_.add(role, {.progress = report.progress}, inner);
  } else if (timeline_.waiting_records() > 2 * kMaxWaitingRecords) {
    timeline_.add(role, {.lost = report.covered, .progress = report.progress}, inner);
    output.flood[sensor] += report.records.size();
  } else {
    receipt.late = timeline_.add(role, report, inner) + records_already_counted(report);
  }
  return receipt;
}

std::size_t Area::records_already_counted(const Report& report) const {
  const auto& records = report.records;
  const auto counted = [&](Time first, Time last) { return counted_.touches({first, last + Duration{1}}); };
  if (records.empty() || !counted(records.front().time, records.back().time)) return 0;
  return static_cast<std::size_t>(std::ranges::count_if(records, [&](const Record& record) {
    return record.time >= timeline_.processed() && counted(record.time, record.time);
  }));
}

bool Area::advance(Timeline& timeline, Time watermark, const Context& context, Timeline::Output& output) {
  const Timeline::Context inner = timeline_context(context);
  // A window's status takes a look at each sensor. Every area gets a few windows, whatever others have used.
  constexpr std::int64_t kLeastWindows = 3;
  const std::int64_t cost = 1 + std::ssize(boundary_.roles()) / 50;
  const Time limit = timeline.after_windows(std::max(context.budget / cost, kLeastWindows), *settings_);

  std::vector<Result> passed = std::exchange(output.results, {});
  if (watermark == Time::max() && limit == Time::max()) {
    timeline.finish(inner, output);
  } else {
    timeline.advance(std::min(watermark, limit), inner, output);
    if (timeline.waiting_records() > kMaxWaitingRecords)
      timeline.advance(std::min(timeline.newest_record(), limit), inner, output);
  }
  context.budget -= cost * std::ssize(output.results);
  if (!output.results.empty()) channels_moved_ = timeline.channels_moved();
  for (Result& result : output.results) {
    if (counted_.reaches(result.time)) continue;
    if (result.count) counted_.add({result.time - settings_->step, result.time});
    passed.push_back(std::move(result));
  }
  output.results = std::move(passed);
  return watermark <= limit;
}

}  // namespace ratecount::counting
