#include "processor/counting/estimators/paper_estimator.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ratecount::counting {

void PaperEstimator::observe(const Burst& burst, const AreaSettings& settings) {
  if (burst.inside <= 0 || !burst.inside_gap) return;
  // With this width the history of every window starts on a slot's edge. The floor bounds the slots.
  const Duration exact{std::gcd(settings.step.count(), settings.paper.history.count())};
  const Duration width = exact * std::max<Duration::rep>(1, settings.paper.history / exact / 2880);
  const double gap = to_seconds(*burst.inside_gap);
  history_.add(burst.start, width, {burst.inside, burst.inside * gap, burst.inside * gap * gap});
}

PaperEstimator::Intervals PaperEstimator::intervals(Time end, const PaperSettings& settings) {
  history_.forget_before(end - settings.history);
  const Moments seen = history_.sum_from(Time::min());
  if (seen.weight < std::max(settings.min_intervals, 2)) {
    return {to_seconds(settings.prior_interval), to_seconds(settings.prior_deviation), false};
  }
  const double mean = seen.sum / seen.weight;
  return {mean, std::sqrt(std::max(0.0, seen.squares - mean * seen.sum) / (seen.weight - 1)), true};
}

}  // namespace ratecount::counting
