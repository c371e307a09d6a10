#pragma once

#include <optional>
#include <span>
#include <vector>

#include "processor/tools/evaluation/heard_burst.hpp"

namespace ratecount::tools {

/// How likely it is that one burst is a device's next after another, by their kinds, sequence numbers and
/// signals and the time between them. Any of the first three may be unknown. It never looks at an address.
class LinkScore {
 public:
  /// Trains libsvm's classifier to tell the `repeats`, which are successive bursts of one address, from
  /// pairs of different addresses. `bursts` are in order of their start. Absent with too few examples.
  static std::optional<LinkScore> learn(std::span<const HeardBurst> bursts,
                                        std::span<const BurstPair> repeats);

  /// Positive if the two are more like a pair of one device than like a pair of two.
  double operator()(const HeardBurst& earlier, const HeardBurst& later) const;

 private:
  /// The features are coarse, so that all their combinations can be scored in advance.
  std::vector<double> scores_;
};

}  // namespace ratecount::tools
