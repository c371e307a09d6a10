#include "processor/counting/learning/head_count_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "processor/counting/learning/weighted_people.hpp"

// docs/method.md gives the reasons for these rules and constants.

namespace ratecount::counting {
namespace {

constexpr double kUsualLimit = -64;  // dBm
constexpr double kLimitDeviation = 11;
constexpr double kRatioDeviation = 0.3;  // Of its logarithm.
constexpr Spread kPriorSpread{.constant = 0.1, .linear = 0.6, .quadratic = 0.005};

/// The ratios that are weighed lie this far apart in their logarithm, from 1/20 to 20 times the prior's.
constexpr double kRatioSpacing = 0.06;
constexpr std::size_t kRatios = 101;

constexpr double ratio_offset(std::size_t index) {
  return kRatioSpacing * (static_cast<double>(index) - (kRatios - 1) / 2.0);
}

/// Differences of roots have much the same scatter at any number of people.
double root_difference(double counted, double estimated) {
  return std::sqrt(counted + 0.5) - std::sqrt(estimated + 0.5);
}

/// The logarithm of the weight of each pair of limit and ratio.
class WeightGrid {
 public:
  explicit WeightGrid(const Calibration& prior) : prior_(&prior), cells_(kRungs) {
    // One place in thirty is taken to be unusual, with a ratio that is three times as uncertain.
    constexpr double kUnusual = 0.03;
    constexpr double kLeastWeight = 1e-9;
    for (std::size_t rung = 0; rung < kRungs; ++rung) {
      const LimitWeight& limit = prior.limits[rung];
      const double usual = std::max(limit.ratio_error, kRatioSpacing);
      const double unusual = 3 * std::max(usual, kRatioDeviation);
      for (std::size_t index = 0; index < kRatios; ++index) {
        const auto density = [offset = ratio_offset(index)](double deviation) {
          return std::exp(-std::pow(offset / deviation, 2) / 2) / deviation;
        };
        cells_[rung][index] = std::log(std::max(limit.weight, kLeastWeight) *
                                       std::lerp(density(usual), density(unusual), kUnusual));
      }
    }
    for (std::size_t index = 0; index < kRatios; ++index) factors_[index] = std::exp(-ratio_offset(index));
  }

  /// The error follows Student's t with three degrees of freedom, so one wild count has little pull.
  void add(const Observation& observation, double weight) {
    const double scale = 3 * (1 + 0.02 * observation.people) / 4;
    for (std::size_t rung = 0; rung < kRungs; ++rung) {
      const double people = observation.devices[rung] / prior_->limits[rung].ratio;
      for (std::size_t index = 0; index < kRatios; ++index) {
        const double error = root_difference(observation.people, people * factors_[index]);
        cells_[rung][index] -= weight * 2 * std::log(1 + error * error / scale);
      }
    }
  }

  /// The prior with each limit's weight, and the mean and deviation of its ratios.
  Calibration calibration() const {
    double highest = cells_[0][0];
    for (const auto& row : cells_) highest = std::max(highest, std::ranges::max(row));
    Calibration result = *prior_;
    double total = 0;
    for (std::size_t rung = 0; rung < kRungs; ++rung) {
      const double top = std::ranges::max(cells_[rung]);
      double weight = 0;
      double sum = 0;
      double squares = 0;
      for (std::size_t index = 0; index < kRatios; ++index) {
        const double cell = std::exp(cells_[rung][index] - top);
        weight += cell;
        sum += cell * ratio_offset(index);
        squares += cell * ratio_offset(index) * ratio_offset(index);
      }
      const double mean = sum / weight;
      result.limits[rung] = {weight * std::exp(top - highest), prior_->limits[rung].ratio * std::exp(mean),
                             std::sqrt(squares / weight - mean * mean + kRatioSpacing * kRatioSpacing / 12)};
      total += result.limits[rung].weight;
    }
    for (LimitWeight& limit : result.limits) limit.weight /= total;
    return result;
  }

 private:
  const Calibration* prior_;
  std::vector<std::array<double, kRatios>> cells_;
  std::array<double, kRatios> factors_{};
};

/// Counts made close together are of the same people, and share one count's weight.
std::vector<double> independent_shares(std::span<const Observation> observations) {
  constexpr Duration kSamePeople = std::chrono::minutes{30};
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
  constexpr double kTimingVariance = 0.15;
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

Calibration fit_weighted(const Calibration& prior, std::span<const Observation> observations,
                         std::span<const double> weights) {
  // Where only groups have been counted, a single device is more likely a neighbour's than a person's.
  constexpr double kHighestOccupiedOn = 1.5;
  if (observations.empty()) return prior;
  WeightGrid grid(prior);
  Ladder busy_devices{};
  double busy_weight = 0;
  std::optional<double> fewest;
  for (std::size_t index = 0; index < observations.size(); ++index) {
    const Observation& observation = observations[index];
    grid.add(observation, weights[index]);
    if (!observation.busy()) continue;
    busy_weight += weights[index];
    fewest = std::min(fewest.value_or(observation.people), observation.people);
    std::ranges::transform(busy_devices, observation.devices, busy_devices.begin(), std::plus{});
  }
  Calibration calibration = grid.calibration();
  calibration.measured = true;
  calibration.ratio = calibration.limits[likeliest_rung(calibration)].ratio;
  // However well one large group fits, the next may carry other devices.
  const double least_error = std::min(prior.ratio_error, kRatioDeviation / std::sqrt(1 + busy_weight));
  calibration.ratio_error = std::max(calibration_error(calibration, busy_devices), least_error);
  calibration.spread = fitted_spread(calibration, observations, weights);
  if (fewest) calibration.occupied_on = std::clamp(*fewest / 2, OccupiedSettings{}.on, kHighestOccupiedOn);
  return calibration;
}

/// +1 if the head count lies above the interval, -1 if below, and otherwise 0. Heads are whole numbers.
int side_of_interval(const Calibration& calibration, const Observation& observation) {
  const Estimate people = weighted_people(calibration, observation.devices);
  if (observation.people > people.high + 0.5) return 1;
  return observation.people < people.low - 0.5 ? -1 : 0;
}

/// Checks each observation against those before it, and finds the last run that missed on one side.
void find_change(const Calibration& prior, std::span<const Observation> observations,
                 std::span<const double> shares, HeadCountFit& fit) {
  constexpr std::size_t kRunLength = 3;
  constexpr double kRunOccasions = 2;       // One odd class, counted thrice, must not undo months.
  constexpr std::size_t kReportedFor = 10;  // Counts.
  WeightGrid grid(prior);
  std::vector<std::size_t> run;  // Not in the grid yet.
  int run_side = 0;
  bool had_settled = false;
  const auto end_run = [&] {
    for (const std::size_t index : run) grid.add(observations[index], shares[index]);
    run.clear();
  };
  for (std::size_t index = 0; index < observations.size(); ++index) {
    const int side = side_of_interval(grid.calibration(), observations[index]);
    // An empty area reads 0 under many a wrong calibration, so such a count does not end a run.
    if (side != run_side && (side != 0 || observations[index].busy())) end_run();
    if (side == 0) {
      grid.add(observations[index], shares[index]);
      continue;
    }
    run_side = side;
    run.push_back(index);
    double occasions = 0;
    for (const std::size_t each : run) occasions += shares[each];
    if (run.size() < kRunLength || occasions < kRunOccasions) continue;
    had_settled = run.front() - fit.first_used >= kRunLength;
    fit.first_used = run.front();
    grid = WeightGrid(prior);
    end_run();
  }
  fit.no_longer_fits =
      run.size() >= kRunLength || (had_settled && observations.size() - fit.first_used < kReportedFor);
}

}  // namespace

Calibration prior_weights(const Calibration& configured) {
  if (!configured.limits.empty()) return configured;
  Calibration prior = configured;
  if (!configured.measured) {
    prior.ratio_error = std::max(configured.ratio_error, kRatioDeviation);
    prior.spread = kPriorSpread;
  }
  double total = 0;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const double weight = std::exp(-std::pow((limit_of_rung(rung) - kUsualLimit) / kLimitDeviation, 2) / 2);
    prior.limits.push_back({weight, prior.ratio, prior.ratio_error});
    total += weight;
  }
  for (LimitWeight& limit : prior.limits) limit.weight /= total;
  return prior;
}

Calibration fit_all(const Calibration& prior, std::span<const Observation> observations) {
  return fit_weighted(prior, observations, independent_shares(observations));
}

HeadCountFit fit_latest(const Calibration& prior, std::span<const Observation> observations) {
  if (observations.empty()) return {.calibration = prior};
  HeadCountFit fit;
  find_change(prior, observations, independent_shares(observations), fit);
  const std::span used = observations.subspan(fit.first_used);
  std::vector<double> weights = independent_shares(used);
  fade(used, weights);
  fit.calibration = fit_weighted(prior, used, weights);
  fit.calibration.doubtful = fit.no_longer_fits;
  return fit;
}

bool fits(const Calibration& calibration, const Observation& observation) {
  return side_of_interval(calibration, observation) == 0;
}

}  // namespace ratecount::counting
