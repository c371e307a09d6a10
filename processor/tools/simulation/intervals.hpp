#pragma once

#include "processor/tools/simulation/random.hpp"
#include "processor/tools/simulation/scenario.hpp"

namespace ratecount::tools {

/// The distribution of the paper's intervals, in seconds: a fixed part plus a random one of the given shape.
class IntervalLaw {
 public:
  /// Throws UserError if the mean and deviation would need intervals shorter than a burst.
  explicit IntervalLaw(const PaperDevices& devices);

  double draw(SeededRandom& random) const;
  /// The wait from an arbitrary moment to the next burst, which falls more often into a long interval.
  double draw_first(SeededRandom& random) const;

 private:
  double draw_random_part(SeededRandom& random, bool length_biased) const;

  IntervalShape shape_;
  double fixed_ = 0;
  double random_mean_ = 0;
  double log_variance_ = 0;
};

}  // namespace ratecount::tools
