#include "processor/counting/learning/prior.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::counting {
namespace {

constexpr double kUsualLimitDeviation = 11;  // dB

/// Gives `share` of the weight to a normal curve over the limits.
void mix_in_limit(Calibration& calibration, double limit, double deviation, double share) {
  const double centre = std::clamp(limit, limit_of_rung(0), limit_of_rung(kRungs - 1));
  std::array<double, kRungs> curve{};
  for (std::size_t rung = 0; rung < kRungs; ++rung)
    curve[rung] = std::exp(-std::pow((limit_of_rung(rung) - centre) / deviation, 2) / 2);
  const double total = std::accumulate(curve.begin(), curve.end(), 0.0);
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    double& weight = calibration.limits[rung].weight;
    weight = std::lerp(weight, curve[rung] / total, share);
  }
}

}  // namespace

Calibration prior_weights(const Calibration& configured, std::optional<double> own_limit) {
  constexpr Spread kPriorSpread{.constant = 0.1, .linear = 0.6, .quadratic = 0.005};
  if (!configured.limits.empty()) return configured;
  Calibration prior = configured;
  if (!configured.measured) {
    prior.ratio_error = std::max(configured.ratio_error, kRatioDeviation);
    prior.spread = kPriorSpread;
  }
  prior.limits.assign(kRungs, {0, prior.ratio, prior.ratio_error, prior.background});
  mix_in_limit(prior, kUsualLimit, kUsualLimitDeviation, 1);
  if (own_limit) mix_in_limit(prior, *own_limit, 4, 0.97);
  return prior;
}

Calibration prior_after_move(const Calibration& prior, const Calibration& before,
                             std::optional<double> shift) {
  constexpr double kLeastRatioError = 0.12;
  const std::size_t rung = likeliest_rung(before);
  Calibration after = prior;
  after.measured = true;
  after.ratio = before.ratio;
  after.ratio_error = kRatioDeviation;
  after.spread = before.spread;
  after.occupied_on = before.occupied_on;
  after.background = 0;
  const double ratio_error = std::clamp(before.limits[rung].ratio_error, kLeastRatioError, kRatioDeviation);
  for (LimitWeight& limit : after.limits) limit = {limit.weight, before.ratio, ratio_error};
  mix_in_limit(after, kUsualLimit, kUsualLimitDeviation, 0.3);
  if (shift) mix_in_limit(after, limit_of_rung(rung) + *shift, 5, 0.85);
  return after;
}

}  // namespace ratecount::counting
