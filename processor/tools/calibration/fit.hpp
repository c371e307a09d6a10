#pragma once

#include <span>
#include <vector>

#include "processor/counting/settings.hpp"
#include "processor/tools/evaluation/figures.hpp"

namespace ratecount::tools {

/// The calibration's spread, widened if need be until the interval holds the truth in 95% of the busy
/// samples.
Spread covering_spread(std::span<const Sample> samples, Calibration calibration);

/// The lowest thresholds at which the empty area is seldom taken for occupied, never below those of
/// `occupied`. Samples are in order of time.
OccupiedSettings fit_occupied(std::span<const Sample> samples, const Calibration& calibration,
                              const OccupiedSettings& occupied);

/// The samples as the engine would have given them with these settings.
std::vector<Sample> recalibrated(std::span<const Sample> samples, const Calibration& calibration,
                                 const OccupiedSettings& occupied);

}  // namespace ratecount::tools
