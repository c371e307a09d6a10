#include "processor/counting/estimators/window_counter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "processor/counting/learning/prior.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::counting {
namespace {

/// The time to average over. Dividing by a few seconds would spike.
double averaging_seconds(Span window, const Spans& covered) {
  return to_seconds(std::max(covered.overlap(window), least_coverage(window.length())));
}

/// Lengthens a window by steps until it has as much coverage as its length was to give, or all there is.
Duration past_outages(Duration window, Time end, const Spans& covered, const AreaSettings& settings) {
  const Duration wanted = std::min(window, covered.overlap({end - settings.window, end}));
  while (covered.overlap({end - window, end}) < wanted) window += settings.step;
  return window;
}

/// The relative error falls with the root of the length. It is judged on the longest window, because
/// choosing by each candidate's own bursts would favour those that read high.
Duration automatic_window(const Tally& longest, double longest_seconds, const AreaSettings& settings) {
  if (longest.device_seconds <= 0) return settings.window;
  const double excess = std::sqrt(longest.variance) / longest.device_seconds / *settings.target_error;
  const double steps = std::ceil(longest_seconds * excess * excess / to_seconds(settings.step));
  return from_seconds(
      std::min(std::max(steps, 1.0) * to_seconds(settings.step), to_seconds(settings.window)));
}

Duration slot_width(const AreaSettings& settings) {
  return Duration{std::gcd(settings.window.count(), settings.step.count())};
}

/// Widens the range of a calibration that no longer fits, so that it holds what the area would read without.
void allow_for_misfit(Count& count, const WindowLadder& ladder) {
  const Estimate unlearnt = weighted_people(prior_weights({}), ladder.devices, ladder.devices_sd);
  count.people_low = std::min(count.people_low, unlearnt.low);
  count.people_high = std::max(count.people_high, unlearnt.high);
}

/// Until a head count says otherwise, an area that has left the usual limit expects to hear more from
/// outside. A lowered limit lets neighbours in, and some of a loud street's devices pass a raised one.
OccupiedSettings allow_for_leaks(const OccupiedSettings& occupied, const Calibration& calibration,
                                 const WindowLadder& ladder) {
  constexpr double kOnAmongNeighbours = 1.5;
  constexpr double kLeakingShare = 0.01;
  constexpr double kHighestOn = 3;
  if (occupied.configured || calibration.measured) return occupied;
  const std::size_t rung = likeliest_rung(calibration);
  if (limit_of_rung(rung) < kUsualLimit - kRungSpacing) return with_occupied_on(occupied, kOnAmongNeighbours);
  if (limit_of_rung(rung) <= kUsualLimit) return occupied;
  const double outside = ladder.devices.front() - ladder.devices[rung];
  return with_occupied_on(occupied, std::min(kLeakingShare * outside, kHighestOn));
}

}  // namespace

void WindowCounter::forget_bursts() {
  tallies_ = {};
  left_out_ = {};
}

void WindowCounter::add(const Burst& burst, const AreaSettings& settings, const Spans& listened) {
  Tally tally{.bursts = burst.inside};
  if (settings.estimator == EstimatorName::paper) {
    // The time across an outage is no interval: bursts may have been missed.
    const Span interval{burst.start - burst.inside_gap.value_or(Duration{}), burst.start};
    if (listened.gaps_in(interval) == Duration::zero()) paper_.observe(burst, settings);
  } else if (settings.has_ladder()) {
    tally = add_to_ladder(burst, settings, listened);
  } else {
    const Dwell dwell = adaptive_.add(burst, listened, settings.window);
    tally.device_seconds = dwell.seconds;
    tally.variance = dwell.variance;
  }
  tallies_.add(burst.start, slot_width(settings), tally);
}

Tally WindowCounter::add_to_ladder(const Burst& burst, const AreaSettings& settings, const Spans& listened) {
  const std::size_t reached = burst.inside > 0 ? rungs_reached(burst.signal) : 0;
  std::array<Dwell, kRungs> dwells{};
  adaptive_.add(burst, listened, settings.window, std::span(dwells).first(reached));
  if (reached == 0) return {};
  const Tally all{1, dwells[0].seconds, dwells[0].variance};
  auto& left_out = left_out_.at(burst.start, slot_width(settings)).rungs;
  for (std::size_t rung = 1; rung < reached; ++rung)
    left_out[rung] += {0, all.device_seconds - dwells[rung].seconds, all.variance - dwells[rung].variance};
  for (std::size_t rung = reached; rung < kRungs; ++rung) left_out[rung] += all;
  return all;
}

std::array<Tally, kRungs> WindowCounter::tallies_from(Time time, const Intervals& intervals) const {
  Tally all = tallies_.sum_from(time);
  if (intervals) {
    all.device_seconds = all.bursts * intervals->mean;
    all.variance = all.bursts * intervals->deviation * intervals->deviation;
  }
  std::array<Tally, kRungs> tallies = left_out_.sum_from(time).rungs;
  for (Tally& tally : tallies) {
    tally = {all.bursts - tally.bursts, std::max(0.0, all.device_seconds - tally.device_seconds),
             std::max(0.0, all.variance - tally.variance)};
  }
  return tallies;
}

WindowLadder WindowCounter::ladder_of(Span window, const std::array<Tally, kRungs>& tallies,
                                      const Spans& covered, Duration step, const Intervals& intervals) const {
  const double seconds = averaging_seconds(window, covered);
  const Span part{std::max(window.start, window.end - step), window.end};
  const std::array<Tally, kRungs> in_part = tallies_from(part.start, intervals);
  WindowLadder ladder{.end = window.end, .part = part, .part_seconds = to_seconds(covered.overlap(part))};
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    ladder.devices[rung] = static_cast<float>(tallies[rung].device_seconds / seconds);
    ladder.devices_sd[rung] = static_cast<float>(std::sqrt(tallies[rung].variance) / seconds);
    ladder.part_device_seconds[rung] = static_cast<float>(in_part[rung].device_seconds);
  }
  return ladder;
}

WindowCounter::Window WindowCounter::close(Time end, const Spans& covered, const AreaSettings& settings,
                                           const Calibration& calibration) {
  Intervals intervals;
  if (settings.estimator == EstimatorName::paper) intervals = paper_.intervals(end, settings.paper);
  const bool weighted = !calibration.limits.empty();
  const std::size_t rung = weighted ? rung_of_devices(calibration) : 0;

  tallies_.forget_before(end - settings.window);
  left_out_.forget_before(end - settings.window);
  Duration window = settings.window;
  std::array<Tally, kRungs> tallies = tallies_from(end - window, intervals);
  if (settings.target_error) {
    window = automatic_window(tallies[rung], averaging_seconds({end - window, end}, covered), settings);
    window = past_outages(window, end, covered, settings);
    tallies = tallies_from(end - window, intervals);
  }
  const Tally& tally = tallies[rung];
  const double seconds = averaging_seconds({end - window, end}, covered);

  Count count{.devices = tally.device_seconds / seconds,
              .devices_sd = std::sqrt(tally.variance) / seconds,
              .bursts = std::llround(tally.bursts)};
  if (tally.bursts > 0) count.interval = tally.device_seconds / tally.bursts;
  if (intervals) count.interval = intervals->mean;
  OccupiedSettings occupied = occupied_under(settings.occupied, calibration);
  std::optional<WindowLadder> ladder;
  if (weighted) {
    ladder = ladder_of({end - window, end}, tallies, covered, settings.step, intervals);
    add_weighted_people(count, calibration, *ladder);
    if (calibration.doubtful) allow_for_misfit(count, *ladder);
    occupied = allow_for_leaks(occupied, calibration, *ladder);
  } else {
    add_people(count, calibration);
  }
  count.occupied = occupancy_.update(end, count, occupied);
  const Status status = intervals && !intervals->measured ? Status::warming_up : Status::ok;
  return {{.time = end, .area = settings.name, .status = status, .window = window, .count = count}, ladder};
}

}  // namespace ratecount::counting
