#include "processor/counting/learning/steady_fit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "processor/counting/learning/prior.hpp"
#include "processor/counting/learning/weight_grid.hpp"
#include "processor/counting/learning/weighted_people.hpp"

// docs/method.md gives the reasons for these rules and constants.

namespace ratecount::counting {
namespace {

/// Empty and busy counts fade apart, so that a nightly "empty" cannot wash out the ratio.
void fade(std::span<const Observation> observations, std::span<double> weights) {
  constexpr double kHalfLife = 20;  // In newer counts.
  std::array<double, 2> newer{};
  for (std::size_t index = observations.size(); index-- > 0;) {
    double& since = newer[observations[index].busy() ? 1 : 0];
    const double share = weights[index];
    weights[index] *= std::exp2(-since / kHalfLife);
    since += share;
  }
}

/// The prior spread, scaled by how far the counts lie from the fit. The prior weighs as ten counts.
Spread fitted_spread(const Calibration& calibration, std::span<const Observation> observations,
                     std::span<const double> weights) {
  constexpr double kPriorCounts = 10;
  constexpr double kLargestSquare = 9;
  const Spread& spread = calibration.spread;
  double squares = kPriorCounts;
  double counts = kPriorCounts;
  for (std::size_t index = 0; index < observations.size(); ++index) {
    const Observation& observation = observations[index];
    if (!observation.busy()) continue;
    const double expected = (spread.linear + kTimingVariance + spread.quadratic * observation.people) / 4;
    for (std::size_t rung = 0; rung < kRungs; ++rung) {
      const LimitWeight& limit = calibration.limits[rung];
      const double error = root_difference(observation.people, observation.devices[rung] / limit.ratio);
      squares += weights[index] * limit.weight * std::min(kLargestSquare, error * error / expected);
    }
    counts += weights[index];
  }
  return {spread.constant, spread.linear * squares / counts, spread.quadratic * squares / counts};
}

Ladder lesser_of(Ladder one, const Ladder& other) {
  std::ranges::transform(one, other, one.begin(), [](float a, float b) { return std::min(a, b); });
  return one;
}

}  // namespace

std::vector<double> independent_shares(std::span<const Observation> observations) {
  std::vector<double> shares(observations.size(), 1);
  for (std::size_t later = 0; later < observations.size(); ++later) {
    for (std::size_t earlier = later; earlier-- > 0;) {
      const Duration apart = observations[later].time - observations[earlier].time;
      if (apart > 8 * kSamePeople) break;
      if (observations[later].busy() != observations[earlier].busy()) continue;
      const double overlap = std::exp(-to_seconds(apart) / to_seconds(kSamePeople));
      shares[later] += overlap;
      shares[earlier] += overlap;
    }
  }
  for (double& share : shares) share = 1 / share;
  return shares;
}

Ladder take_out_background(const Calibration& prior, std::span<Observation> observations) {
  Ladder background;
  std::ranges::transform(prior.limits, background.begin(),
                         [](const LimitWeight& limit) { return static_cast<float>(limit.background); });
  std::size_t done = 0;
  const auto take_out_before = [&](std::size_t end) {
    for (; done < end; ++done) {
      Ladder& devices = observations[done].devices;
      std::ranges::transform(devices, background, devices.begin(),
                             [](float all, float steady) { return std::max(0.F, all - steady); });
    }
  };
  constexpr std::size_t kOccasions = 3;
  std::vector<Observation> empties;
  bool learnt = false;
  for (std::size_t index = 0; index < observations.size(); ++index) {
    const Observation& observation = observations[index];
    if (observation.busy() || observation.sides) continue;
    if (!empties.empty() && observation.time - empties.back().time < kSamePeople) continue;
    if (empties.size() == kOccasions) empties.erase(empties.begin());
    empties.push_back(observation);
    if (empties.size() == 1 && observation.length <= 2 * kSamePeople) continue;
    // The first background also holds for the counts before it.
    if (std::exchange(learnt, true)) take_out_before(index);
    background = observation.devices;
    for (const Observation& each : empties) background = lesser_of(background, each.devices);
  }
  take_out_before(observations.size());
  return background;
}

Calibration fit_steady(const Calibration& prior, std::span<const Observation> observations, OldCounts old) {
  // Where only groups have been counted, a single device is more likely a neighbour's than a person's.
  constexpr double kHighestOccupiedOn = 1.5;
  if (observations.empty()) return prior;
  std::vector<double> weights = independent_shares(observations);
  if (old == OldCounts::fade) fade(observations, weights);
  std::vector<Observation> carried(observations.begin(), observations.end());
  const Ladder background = take_out_background(prior, carried);

  WeightGrid grid(prior);
  grid.doubt_background(background);
  Ladder busy_devices{};
  double busy_weight = 0;
  std::optional<double> fewest;
  for (std::size_t index = 0; index < carried.size(); ++index) {
    const Observation& observation = carried[index];
    grid.add(observation, weights[index]);
    if (!observation.busy()) continue;
    busy_weight += weights[index];
    fewest = std::min(fewest.value_or(observation.people), observation.people);
    std::ranges::transform(busy_devices, observation.devices, busy_devices.begin(), std::plus{});
  }
  Calibration calibration = grid.calibration();
  calibration.measured = true;
  // However well one large group fits, the next may carry other devices.
  const double least_error = std::min(prior.ratio_error, kRatioDeviation / std::sqrt(1 + busy_weight));
  calibration.ratio_error = std::max(calibration_error(calibration, busy_devices), least_error);
  calibration.spread = fitted_spread(calibration, carried, weights);
  if (fewest) calibration.occupied_on = std::clamp(*fewest / 2, OccupiedSettings{}.on, kHighestOccupiedOn);
  for (std::size_t rung = 0; rung < kRungs; ++rung) calibration.limits[rung].background = background[rung];
  const LimitWeight& likeliest = calibration.limits[likeliest_rung(calibration)];
  calibration.ratio = likeliest.ratio;
  calibration.background = likeliest.background;
  return calibration;
}

int side_of_interval(const Calibration& calibration, const Observation& observation) {
  constexpr double kHalfAHead = 0.5;
  const Estimate people = weighted_people(calibration, observation.devices);
  if (observation.people > people.high + kHalfAHead) return 1;
  return observation.people < people.low - kHalfAHead ? -1 : 0;
}

}  // namespace ratecount::counting
