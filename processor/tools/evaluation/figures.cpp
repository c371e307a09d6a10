#include "processor/tools/evaluation/figures.hpp"

#include <algorithm>
#include <cmath>

namespace ratecount::tools {

Figures measure(std::span<const Sample> samples) {
  Figures figures;
  double truth = 0;
  double truth_squares = 0;
  double squares = 0;
  double false_occupied = 0;
  double when_empty = 0;
  for (const Sample& sample : samples) {
    const Count& count = sample.count;
    if (sample.empty()) {
      ++figures.empty_windows;
      false_occupied += count.occupied ? 1 : 0;
      when_empty += count.people;
    }
    if (!sample.busy()) continue;
    ++figures.busy_windows;
    const double error = count.people - sample.truth;
    truth += sample.truth;
    truth_squares += sample.truth * sample.truth;
    squares += error * error;
    figures.mape += std::abs(error) / sample.truth;
    figures.estimate_over_truth += count.people;
    figures.coverage += count.people_low <= sample.truth && sample.truth <= count.people_high ? 1 : 0;
    figures.width_over_truth += count.people_high - count.people_low;
    figures.false_vacant += count.occupied ? 0 : 1;
  }
  if (figures.empty_windows > 0) {
    figures.false_occupied = false_occupied / static_cast<double>(figures.empty_windows);
    figures.when_empty = when_empty / static_cast<double>(figures.empty_windows);
  }
  if (figures.busy_windows == 0) return figures;
  const auto windows = static_cast<double>(figures.busy_windows);
  figures.rmse = std::sqrt(squares / windows);
  figures.nrmse = figures.rmse * windows / truth;
  figures.nrmse_of_constant = std::sqrt(std::max(0.0, truth_squares * windows / (truth * truth) - 1));
  figures.mape /= windows;
  figures.coverage /= windows;
  figures.false_vacant /= windows;
  figures.estimate_over_truth /= truth;
  figures.width_over_truth /= truth;
  return figures;
}

double pooled_ratio(std::span<const Sample> samples) {
  double devices = 0;
  double people = 0;
  for (const Sample& sample : samples) {
    if (!sample.busy()) continue;
    devices += sample.count.devices;
    people += sample.truth;
  }
  return people > 0 ? devices / people : 0;
}

}  // namespace ratecount::tools
