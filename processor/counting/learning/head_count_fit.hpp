#pragma once

#include <optional>
#include <span>
#include <vector>

#include "processor/counting/learning.hpp"
#include "processor/counting/learning/observation.hpp"
#include "processor/counting/learning/prior.hpp"

namespace ratecount::counting {

/// What is known of an area apart from its head counts.
struct Circumstances {
  bool has_stayers = false;  ///< Enough of them to show that the prior is near the truth.
  std::optional<Move> move;  ///< As the stayers show it.
  std::optional<double> capacity;
};

struct HeadCountFit {
  struct Verdict {
    bool used = false;
    bool fits = true;
  };

  Calibration calibration;
  std::vector<Verdict> verdicts;  ///< For each observation.
  /// The time of the last move or other change. Earlier counts were set aside.
  std::optional<Time> changed_at;
  std::optional<PastCalibration> before_change;  ///< Without its threshold.
  /// There was such a change, and too few counts have come since.
  bool no_longer_fits = false;
};

/// Fits the head counts of an area that may have changed, and that may have been counted wrongly. They must
/// be in order of time, and `prior` must have `limits`.
HeadCountFit fit_latest(const Calibration& prior, std::span<const Observation> observations,
                        const Circumstances& circumstances = {});

}  // namespace ratecount::counting
