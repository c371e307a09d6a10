#include "processor/counting/timeline.hpp"

#include <algorithm>

#include "processor/counting/grade.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::counting {
namespace {

/// How far back a burst can reach: to its address's previous burst, or to its kind's.
Duration longest_reach(const AreaSettings& settings) {
  return std::max(settings.bursts.longest_interval, AdaptiveEstimator::kKindMemory);
}

}  // namespace

std::size_t Timeline::add(const SensorRole& role, const Report& report, const Context& context) {
  add_coverage(role, report, context);
  Feed& feed = feeds_[role.sensor];
  const auto first = std::ranges::lower_bound(report.records, processed_, {}, &Record::time);
  const auto count = report.records.end() - first;
  if (count > 0) {
    const bool in_order = feed.waiting.empty() || !comes_before(*first, feed.waiting.back());
    feed.waiting.insert(feed.waiting.end(), first, report.records.end());
    if (!in_order) {
      const auto middle = feed.waiting.end() - count;
      const auto from = std::upper_bound(feed.waiting.begin(), middle, *first, comes_before);
      std::inplace_merge(from, middle, feed.waiting.end(), comes_before);
    }
    waiting_records_ += static_cast<std::uint64_t>(count);
  }
  return static_cast<std::size_t>(first - report.records.begin());
}

void Timeline::remove(SensorIndex sensor) {
  if (const auto feed = feeds_.extract(sensor)) waiting_records_ -= feed.mapped().waiting.size();
}

void Timeline::refuse_waiting(Output& output) const {
  for (const auto& [sensor, feed] : feeds_) {
    if (!feed.waiting.empty()) output.flood[sensor] += feed.waiting.size();
  }
}

Time Timeline::after_windows(std::int64_t windows, const AreaSettings& settings) const {
  const Duration longest = kLatestTime.time_since_epoch();
  const Duration amount = windows < longest / settings.step ? windows * settings.step : longest;
  const Time end = covered_.after_amount(next_end_ - settings.step, amount, settings.step);
  return end == Time::max() ? end : end + settling_time(settings.bursts);
}

Time Timeline::newest_record() const {
  Time newest = Time::min();
  for (const auto& [sensor, feed] : feeds_) {
    if (!feed.waiting.empty()) newest = std::max(newest, feed.waiting.back().time);
  }
  return newest;
}

void Timeline::process_before(Time time, const Context& context, Output& output) {
  struct Head {
    Time time;
    SensorIndex sensor;
    Feed* feed;
  };
  const auto later = [](const Head& a, const Head& b) {
    return std::tie(a.time, a.sensor) > std::tie(b.time, b.sensor);
  };
  const auto next_time = [](const Feed& feed) {
    return feed.waiting.empty() ? Time::max() : feed.waiting.front().time;
  };
  std::vector<Head> heads;  // A heap, with the earliest on top.
  for (auto& [sensor, feed] : feeds_) {
    if (next_time(feed) < time) heads.push_back({next_time(feed), sensor, &feed});
  }
  std::ranges::make_heap(heads, later);
  while (!heads.empty()) {
    std::ranges::pop_heap(heads, later);
    Head& head = heads.back();
    Feed& feed = *head.feed;
    do {  // A burst's frames follow each other, so a feed usually stays the earliest.
      process(take_record(feed), head.sensor, feed, context, output);
      head.time = next_time(feed);
    } while (head.time < time && !later(head, heads.front()));
    if (head.time < time) {
      std::ranges::push_heap(heads, later);
    } else {
      heads.pop_back();
    }
  }
}

Record Timeline::take_record(Feed& feed) {
  const Record record = feed.waiting.front();
  do {  // A record delivered twice counts once.
    feed.waiting.pop_front();
    --waiting_records_;
  } while (!feed.waiting.empty() && feed.waiting.front() == record);
  return record;
}

void Timeline::advance(Time time, const Context& context, Output& output) {
  if (time <= processed_) return;
  process_before(time, context, output);
  processed_ = time;
  const Time settled = time - settling_time(context.settings.bursts);
  settle(settled, context, output);
  close_through(settled, context, output);
  assembler_.edit().forget(time);
  assembler_.edit().forget_fixed(settled, context.rotate_at);
  stayers_.edit().pass(settled);
}

void Timeline::finish(const Context& context, Output& output) {
  const Time last = std::max(covered_until(), newest_record() + Duration{1});
  if (last <= Time{}) return;
  advance(ceil_to(last, context.settings.step) + settling_time(context.settings.bursts), context, output);
  stayers_.edit().finish();
  context.before_window(processed_, stayers_.edit().take_votes(kLatestTime));
}

void Timeline::process(const Record& record, SensorIndex sensor, Feed& feed, const Context& context,
                       Output& output) {
  constexpr Duration kMinute = std::chrono::minutes{1};
  settle(record.time - settling_time(context.settings.bursts), context, output);
  if (record.time >= feed.minute + kMinute) {
    feed.minute = floor_to(record.time, kMinute);
    feed.new_addresses = 0;
  }
  const bool admit_new = feed.new_addresses < kMaxNewAddressesPerMinute;
  const auto outcome = assembler_.edit().add(record, sensor, admit_new, context.settings);
  if (outcome == BurstAssembler::Outcome::new_address) ++feed.new_addresses;
  if (outcome == BurstAssembler::Outcome::refused) {
    ++output.flood[sensor];
    impaired_.add({feed.minute, feed.minute + kMinute});
  }
}

void Timeline::settle(Time before, const Context& context, Output& output) {
  while (assembler_->has_burst_before(before)) {
    const Burst burst = assembler_.edit().take(context.boundary, context.settings, context.rotate_at);
    close_through(burst.start, context, output);
    pass_outages(burst.start);
    if (context.settings.is_fixed(burst.present_for)) {
      ++output.fixed_bursts;
      continue;
    }
    counter_.edit().add(burst, context.settings, coverage_of(burst, context.settings));
    channels_.observe(burst.mhz, context.settings.calibration.channels);
    output.traffic.observe(burst);
    // Under a set boundary the votes only watch for a move, which must not silence them.
    if (burst.signal && (burst.inside > 0 || context.settings.boundary.is_set()))
      stayers_.edit().observe(burst);
    if (context.on_burst) context.on_burst(burst);
  }
}

const Spans& Timeline::coverage_of(const Burst& burst, const AreaSettings& settings) const {
  const Span reach{burst.start - longest_reach(settings), burst.start};
  const Spans* best = &covered_;
  Duration least = Duration::max();
  for (const Signals::Entry& heard : burst.signals.entries()) {
    const auto feed = feeds_.find(heard.sensor);
    const Duration gaps = feed == feeds_.end() ? Duration::max() : feed->second.covered.gaps_in(reach);
    if (gaps < least) best = &feed->second.covered;
    least = std::min(least, gaps);
    if (least == Duration::zero()) break;
  }
  return *best;
}

void Timeline::close_through(Time time, const Context& context, Output& output) {
  const AreaSettings& settings = context.settings;
  // A window has a row only if some of its last step is covered. That also ends the rows at a gap.
  const Duration tail = std::min(settings.step, settings.window);
  while (next_end_ <= time) {
    const std::optional<Time> covered = covered_.first_from(next_end_ - tail);
    if (!covered || *covered >= next_end_) {
      next_end_ = floor_to(std::min(covered.value_or(time), time), settings.step) + settings.step;
      continue;
    }
    pass_outages(next_end_ - Duration{1});
    output.results.push_back(close_window(context, output));

    const Time needed = next_end_ - settings.window;
    for (auto& [sensor, feed] : feeds_)
      feed.covered.forget_before(std::min(needed, next_end_ - longest_reach(settings)));
    covered_.forget_before(needed);
    impaired_.forget_before(needed);
    next_end_ += settings.step;
  }
}

Result Timeline::close_window(const Context& context, Output& output) {
  const AreaSettings& settings = context.settings;
  // Seconds of listening would pass for an empty room.
  const Duration shortest = settings.target_error ? settings.step : settings.window;
  if (context.source == Source::live &&
      covered_.overlap({next_end_ - settings.window, next_end_}) < least_coverage(shortest)) {
    return {.time = next_end_, .area = settings.name, .window = settings.window};
  }
  stayers_.edit().pass(next_end_);
  context.before_window(next_end_, stayers_.edit().take_votes(next_end_));
  auto [result, ladder] = counter_.edit().close(next_end_, covered_, settings, context.calibration);
  result.calibration = grade_of(context.calibration);
  if (context.calibration.doubtful) result.doubts.add(Doubt::no_longer_fits);
  judge_coverage(result, context);
  if (channels_.moved()) result.doubts.add(Doubt::channels_moved);
  if (ladder) {
    ladder->lacks_records = lacks_records(result);
    result.ladder.assign(ladder->devices.begin(), ladder->devices.end());
    result.counted_with = fingerprint_of(context.calibration);
    output.ladders.push_back(*ladder);
  }
  return result;
}

}  // namespace ratecount::counting
