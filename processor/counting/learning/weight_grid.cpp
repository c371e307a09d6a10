#include "processor/counting/learning/weight_grid.hpp"

#include <algorithm>
#include <cmath>

#include "processor/counting/learning/prior.hpp"

namespace ratecount::counting {
namespace {

/// The ratios that are weighed lie this far apart in their logarithm, from 1/20 to 20 times the prior's.
constexpr double kRatioSpacing = 0.06;

constexpr double ratio_offset(std::size_t index) { return kRatioSpacing * (static_cast<double>(index) - 50); }

}  // namespace

WeightGrid::WeightGrid(const Calibration& prior) : prior_(prior), logarithms_(kRungs) {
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
      logarithms_[rung][index] = std::log(std::max(limit.weight, kLeastWeight) *
                                          std::lerp(density(usual), density(unusual), kUnusual));
    }
  }
}

/// The error follows Student's t with three degrees of freedom, so one wild count has little pull.
void WeightGrid::add(const Observation& observation, double weight) {
  const double scale = 3 * (1 + 0.02 * observation.people) / 4;
  const double step = std::exp(-kRatioSpacing);
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    double people = observation.devices[rung] / prior_.limits[rung].ratio * std::exp(-ratio_offset(0));
    for (double& logarithm : logarithms_[rung]) {
      const double error = root_difference(observation.people, people);
      logarithm -= weight * 2 * std::log(1 + error * error / scale);
      people *= step;
    }
  }
}

void WeightGrid::doubt_background(const Ladder& background) {
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const double doubt = 2 * std::log1p(background[rung]);
    for (double& logarithm : logarithms_[rung]) logarithm -= doubt;
  }
}

Calibration WeightGrid::calibration() const {
  double highest = logarithms_[0][0];
  for (const auto& row : logarithms_) highest = std::max(highest, std::ranges::max(row));
  Calibration result = prior_;
  result.background = 0;
  double total = 0;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const double top = std::ranges::max(logarithms_[rung]);
    double weight = 0;
    double sum = 0;
    double squares = 0;
    for (std::size_t index = 0; index < kRatios; ++index) {
      const double cell = std::exp(logarithms_[rung][index] - top);
      weight += cell;
      sum += cell * ratio_offset(index);
      squares += cell * ratio_offset(index) * ratio_offset(index);
    }
    const double mean = sum / weight;
    result.limits[rung] = {weight * std::exp(top - highest), prior_.limits[rung].ratio * std::exp(mean),
                           std::sqrt(squares / weight - mean * mean + kRatioSpacing * kRatioSpacing / 12)};
    total += result.limits[rung].weight;
  }
  for (LimitWeight& limit : result.limits) limit.weight /= total;
  return result;
}

}  // namespace ratecount::counting
