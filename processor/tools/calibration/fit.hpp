#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "processor/counting/settings.hpp"
#include "processor/tools/evaluation/figures.hpp"

namespace ratecount {

/// How much the samples can tell. Neighbouring windows hold the same people, so they are not counted.
struct Evidence {
  std::size_t days = 0;      ///< UTC days with people.
  std::size_t sessions = 0;  ///< Two-hour spans with people.
  double people = 0;         ///< The sum of the sessions' mean head counts.
};

Evidence weigh_evidence(std::span<const Sample> samples);

/// The ratio, its error and the spread. The less evidence there is, the closer the errors stay to the
/// typical ones. The samples' pooled_ratio() must be positive.
Calibration fit_calibration(std::span<const Sample> samples, EstimatorName estimator);

/// The lowest thresholds at which the empty area is seldom taken for occupied, never below those of
/// `occupied`. Samples are in order of time.
OccupiedSettings fit_occupied(std::span<const Sample> samples, const Calibration& calibration,
                              const OccupiedSettings& occupied);

/// The samples as the engine would have given them with these settings.
std::vector<Sample> recalibrated(std::span<const Sample> samples, const Calibration& calibration,
                                 const OccupiedSettings& occupied);

/// Ranks the samples of a signal limit among those of other limits; lower is better. Infinite if the
/// limit leaves no device.
double limit_cost(std::span<const Sample> samples, double limit);

}  // namespace ratecount
