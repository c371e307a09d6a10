#pragma once

#include <array>
#include <vector>

#include "processor/counting/learning/observation.hpp"

namespace ratecount::counting {

/// The weight of each pair of limit and ratio. The devices that it is given must be without the background.
class WeightGrid {
 public:
  /// `prior` must have `limits`.
  explicit WeightGrid(const Calibration& prior);

  void add(const Observation& observation, double weight);
  /// Favours the limits that need little background to explain an empty area.
  void doubt_background(const Ladder& background);

  /// The prior with each limit's weight, and the mean and deviation of its ratios. It has no background.
  Calibration calibration() const;

 private:
  static constexpr std::size_t kRatios = 101;

  Calibration prior_;
  std::vector<std::array<double, kRatios>> logarithms_;
};

}  // namespace ratecount::counting
