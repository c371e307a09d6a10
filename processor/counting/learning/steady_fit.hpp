#pragma once

// Fitting head counts that come from one unchanged setup. They must be in order of time, and a prior must
// have `limits`.

#include <cstdint>
#include <span>
#include <vector>

#include "processor/counting/learning/observation.hpp"

namespace ratecount::counting {

enum class OldCounts : std::uint8_t { fade, keep_their_weight };

/// Weighs each pair of signal limit and ratio by how well it explains the observations.
Calibration fit_steady(const Calibration& prior, std::span<const Observation> observations, OldCounts old);

/// Counts made close together are of the same people, and share one count's weight.
std::vector<double> independent_shares(std::span<const Observation> observations);

/// Takes out of each observation the background of its time, and returns the latest. That is the least that
/// the empty area held on its last three occasions. Until there are two, it is the prior's.
Ladder take_out_background(const Calibration& prior, std::span<Observation> observations);

/// +1 if the head count lies above the calibration's interval, -1 if below, and otherwise 0.
int side_of_interval(const Calibration& calibration, const Observation& observation);

}  // namespace ratecount::counting
