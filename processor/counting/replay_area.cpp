#include "processor/counting/replay_area.hpp"

#include <utility>

namespace ratecount::counting {

Area::Receipt ReplayArea::receive(SensorIndex sensor, const Report& report, const Context& context,
                                  Timeline::Output& output) {
  if (report.begins) clear_earlier_replay(sensor, context, output);
  // The other listed sensors get a while to begin. One that has begun is waited for until it ends.
  if (!watermarks_.any_has_reported()) watermarks_.wait_for_all(context.now.listened);
  watermarks_.wait_for(sensor, Watermarks::kForGood);
  const Receipt receipt = take(sensor, report, context, output);
  busy_at_ = context.now.listened;
  tick(context, output);
  return receipt;
}

void ReplayArea::clear_earlier_replay(SensorIndex sensor, const Context& context, Timeline::Output& output) {
  if (!watermarks_.any_has_reported()) return;
  if (is_busy(context.now, context.max_wait) && !watermarks_.reports_alone(sensor)) return;
  // One that was broken off gets no last row, so that the same file, played again, completes it.
  end_replay(watermarks_.watermark(Watermarks::kForGood, {}), output);
}

void ReplayArea::end_replay(Time until, Timeline::Output& output) {
  constexpr std::size_t kMaxEnded = 16;
  ended_.push_back({std::exchange(timeline_, {}), until});
  watermarks_.restart();

  std::size_t waiting = 0;
  for (const Ended& ended : ended_) waiting += ended.timeline.waiting_records();
  while (ended_.size() > kMaxEnded || (ended_.size() > 1 && waiting > kMaxWaitingRecords)) {
    waiting -= ended_.front().timeline.waiting_records();
    ended_.front().timeline.refuse_waiting(output);
    ended_.pop_front();
  }
}

void ReplayArea::tick(const Context& context, Timeline::Output& output) {
  const Now& now = context.now;
  Time watermark = Time::max();
  if (watermarks_.any_has_reported()) {
    if (is_busy(now, Sensor::kLongestBacklog))
      watermark = watermarks_.watermark(now.listened, context.max_wait);
    if (watermark == Time::max()) end_replay(watermark, output);
  }
  while (!ended_.empty() && advance(ended_.front().timeline, ended_.front().until, context, output))
    ended_.pop_front();
  const bool done =
      ended_.empty() && (watermark == Time::max() || advance(timeline_, watermark, context, output));
  if (!done) busy_at_ = now.listened;
}

}  // namespace ratecount::counting
