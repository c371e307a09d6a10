#include "processor/counting/estimators/window_counter.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ratecount {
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

}  // namespace

void WindowCounter::add(const Burst& burst, const AreaSettings& settings, const Spans& listened) {
  Tally tally{.bursts = burst.inside};
  if (settings.estimator == EstimatorName::paper) {
    // The time across an outage is no interval: bursts may have been missed.
    const Span interval{burst.start - burst.inside_gap.value_or(Duration{}), burst.start};
    if (listened.gaps_in(interval) == Duration::zero()) paper_.observe(burst, settings);
  } else {
    const Dwell dwell = adaptive_.add(burst, listened, least_coverage(settings.window));
    tally.device_seconds = dwell.seconds;
    tally.variance = dwell.variance;
  }
  tallies_.add(burst.start, Duration{std::gcd(settings.window.count(), settings.step.count())}, tally);
}

Result WindowCounter::close(Time end, const Spans& covered, const AreaSettings& settings,
                            const Calibration& calibration) {
  std::optional<PaperEstimator::Intervals> intervals;
  if (settings.estimator == EstimatorName::paper) intervals = paper_.intervals(end, settings.paper);
  const auto tally_of = [&](Duration window) {
    Tally tally = tallies_.sum_from(end - window);
    if (intervals) {
      tally.device_seconds = tally.bursts * intervals->mean;
      tally.variance = tally.bursts * intervals->deviation * intervals->deviation;
    }
    return tally;
  };

  tallies_.forget_before(end - settings.window);
  Duration window = settings.window;
  if (settings.target_error) {
    window = automatic_window(tally_of(window), averaging_seconds({end - window, end}, covered), settings);
    window = past_outages(window, end, covered, settings);
  }
  const Tally tally = tally_of(window);
  const double seconds = averaging_seconds({end - window, end}, covered);

  Count count{.devices = std::max(0.0, tally.device_seconds) / seconds,
              .devices_sd = std::sqrt(tally.variance) / seconds,
              .bursts = std::llround(tally.bursts)};
  if (tally.bursts > 0) count.interval = tally.device_seconds / tally.bursts;
  if (intervals) count.interval = intervals->mean;
  add_people(count, calibration);
  count.occupied = occupancy_.update(end, count, settings.occupied);
  const Status status = intervals && !intervals->measured ? Status::warming_up : Status::ok;
  return {.time = end, .area = settings.name, .status = status, .window = window, .count = count};
}

}  // namespace ratecount
