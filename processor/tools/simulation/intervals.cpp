#include "processor/tools/simulation/intervals.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "common/error.hpp"

namespace ratecount::tools {

IntervalLaw::IntervalLaw(const PaperDevices& devices) : shape_(devices.shape) {
  constexpr double kShortest = to_seconds(kShortestSimulatedInterval);
  const double mean = to_seconds(devices.mean);
  if (mean <= kShortest || mean > 3600) {
    throw UserError("the mean interval is out of range",
                    fmt::format("Give more than {}s, up to 1h", kShortest));
  }
  const bool lognormal = shape_ == IntervalShape::lognormal;
  const double mean_per_deviation = shape_ == IntervalShape::uniform ? std::numbers::sqrt3 : 1;
  const double largest = lognormal ? 10 * mean : (mean - kShortest) / mean_per_deviation;
  const double deviation = devices.deviation ? to_seconds(*devices.deviation)
                           : lognormal       ? mean / 2
                                             : largest;
  if (deviation < 0 || deviation > largest) {
    throw UserError(
        fmt::format("intervals of this shape, with a mean of {}s and none under {}s, cannot deviate by {}s",
                    mean, kShortest, deviation),
        fmt::format("Give a deviation of {}s at most", std::floor(largest)));
  }
  random_mean_ = lognormal ? mean - kShortest : deviation * mean_per_deviation;
  fixed_ = mean - random_mean_;
  if (lognormal) log_variance_ = portable_log(1 + deviation * deviation / (random_mean_ * random_mean_));
}

double IntervalLaw::draw(SeededRandom& random) const { return fixed_ + draw_random_part(random, false); }

double IntervalLaw::draw_first(SeededRandom& random) const {
  const bool length_biased = random.chance(random_mean_ / (fixed_ + random_mean_));
  const double interval = fixed_ + draw_random_part(random, length_biased);
  return interval * random.uniform();
}

double IntervalLaw::draw_random_part(SeededRandom& random, bool length_biased) const {
  if (shape_ == IntervalShape::exponential) {
    const double first = random.exponential();
    return random_mean_ * (length_biased ? first + random.exponential() : first);
  }
  if (shape_ == IntervalShape::uniform) {
    return 2 * random_mean_ * (length_biased ? std::sqrt(random.uniform()) : random.uniform());
  }
  const double median = random_mean_ * portable_exp((length_biased ? 0.5 : -0.5) * log_variance_);
  return random.lognormal(median, std::sqrt(log_variance_));
}

}  // namespace ratecount::tools
