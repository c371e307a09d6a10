#include "processor/counting/live_area.hpp"

#include <algorithm>

namespace ratecount::counting {
namespace {

// Records are processed many at a time, since each visit has to bring the area's state into the cache. No
// window closes later for it.
constexpr std::uint64_t kRecordsWorthAVisit = 512;
constexpr Duration kLongestBetweenVisits = std::chrono::minutes{1};
/// Beyond this, as in a backlog, a visit does not wait for the next tick.
constexpr std::uint64_t kMostUnprocessed = 4096;

}  // namespace

Area::Receipt LiveArea::receive(SensorIndex sensor, const Report& report, const Context& context,
                                Timeline::Output& output) {
  const Time progress_before = watermarks_.progress(sensor);
  if (report.timely) watermarks_.wait_for(sensor, context.now.listened);
  const Receipt receipt = take(sensor, report, context, output);
  if (role_of(sensor).own && !receipt.wrong_key && report.timely &&
      report.covered.start < report.covered.end) {
    // Sensors that were cut off together come back a little apart, each with its backlog.
    if (!covering(context)) watermarks_.wait_for_all(context.now.listened);
    covering_at_ = context.now.listened;
  }
  // Ticks do the rest, which keeps a batch cheap in an area of many sensors.
  unprocessed_ += report.records.size();
  if (closes_a_window(progress_before, report.progress) || unprocessed_ > kMostUnprocessed)
    catch_up(context, output);
  return receipt;
}

bool LiveArea::closes_a_window(Time from, Time to) const {
  const Duration settling = settling_time(settings().bursts);
  return from < floor_to(to - settling, settings().step) + settling;
}

void LiveArea::tick(const Context& context, Timeline::Output& output) {
  // State from before a clock was put back, or from version 1, can hold windows that are still to come.
  const Time reached = std::max(*context.now.wall, processed());
  if (is_ahead_of_clock(counted().end(), reached)) counted().forget_after(reached);
  catch_up(context, output);
  announce_no_data(context, output);
}

void LiveArea::go_back(Time now) {
  if (reported_ > now) reported_ = Time::min();
  if (std::max(processed(), timeline_.covered_until()) > now) timeline_ = Timeline();
  counted().forget_after(now);
}

void LiveArea::catch_up(const Context& context, Timeline::Output& output) {
  // Never past what is covered, so that a backlog can still fill a span of no_data. Beyond the longest
  // backlog nothing more can come, and moving on deletes the records and pseudonyms.
  Time watermark =
      std::min(watermarks_.watermark(context.now.listened, context.max_wait), timeline_.covered_until());
  if (context.now.wall) watermark = std::max(watermark, *context.now.wall - Sensor::kLongestBacklog);

  const bool due = watermark > processed() && (watermark - kLongestBetweenVisits > processed() ||
                                               closes_a_window(processed(), watermark));
  if (!due && unprocessed_ <= kRecordsWorthAVisit) return;
  unprocessed_ = 0;
  advance(timeline_, watermark, context, output);
  std::erase_if(output.results,
                [this](const Result& result) { return !result.count && result.time <= reported_; });
  if (!output.results.empty()) reported_ = std::max(reported_, output.results.back().time);
}

void LiveArea::announce_no_data(const Context& context, Timeline::Output& output) {
  const Now& now = context.now;
  const AreaSettings& area = settings();
  if (now.listened <= context.max_wait || covering(context)) return;
  const Time due = floor_to(*now.wall - settling_time(area.bursts) - context.max_wait, area.step);
  if (due <= reported_) return;
  reported_ = due;
  output.results.push_back({.time = due, .area = area.name, .window = area.window});
}

}  // namespace ratecount::counting
