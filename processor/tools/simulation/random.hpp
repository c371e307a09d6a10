#pragma once

#include <cstdint>

namespace ratecount::tools {

/// SplitMix64 with distributions of its own. The standard library's distributions, and its logarithm and
/// exponential, differ between systems; these use only exactly rounded operations.
class SeededRandom {
 public:
  explicit SeededRandom(std::uint64_t seed) : state_(seed) {}

  /// An independent stream for each label. This one is left as it is.
  SeededRandom fork(std::uint64_t label) const;

  std::uint64_t bits();
  /// From 0 to count - 1.
  unsigned below(unsigned count) { return static_cast<unsigned>(bits() % count); }
  /// Strictly between 0 and 1.
  double uniform();
  double uniform(double low, double high) { return low + (high - low) * uniform(); }
  bool chance(double probability) { return uniform() < probability; }
  /// With mean 1.
  double exponential();
  double normal(double mean, double deviation);
  /// With the given median, and deviation of its logarithm.
  double lognormal(double median, double spread);

 private:
  std::uint64_t state_;
};

/// The natural logarithm of a positive number, with the same bits on every system.
double portable_log(double x);
/// Its inverse, likewise.
double portable_exp(double x);

}  // namespace ratecount::tools
