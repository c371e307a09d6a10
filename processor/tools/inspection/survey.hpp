#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>
#include <vector>

#include "processor/counting/estimators/adaptive_estimator.hpp"
#include "processor/counting/settings.hpp"
#include "processor/tools/inspection/findings.hpp"

namespace ratecount::tools {

/// Gathers the findings on one area's bursts, which must come in order of their start.
class Survey {
 public:
  explicit Survey(AreaSettings settings) : settings_(std::move(settings)) {}

  void add(const Burst& burst);
  Findings findings() const;

 private:
  struct Address {
    std::uint64_t number = 0;  ///< In order of appearance, so that nothing depends on the key.
    bool repeated = false;
  };
  struct Interval {
    std::uint64_t address = 0;
    double seconds = 0;
    bool random = false;
  };
  /// The sums over a stretch of time.
  struct Load {
    double bursts = 0;
    counting::Dwell dwell;
  };

  IntervalFindings interval_findings() const;
  void add_errors(Findings& findings) const;

  AreaSettings settings_;
  counting::AdaptiveEstimator estimator_;
  Findings totals_;
  std::unordered_map<std::uint64_t, Address> addresses_;
  std::vector<Interval> intervals_;
  std::map<Time, Load> stretches_;  ///< By their start.
};

}  // namespace ratecount::tools
