#pragma once

#include <cstddef>

#include "processor/counting/learning.hpp"
#include "processor/counting/learning/ladder.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount {

// A calibration given to these must have `limits`.

/// The people in a window. The best guess is the mean of the middle half of what the limits say, by weight.
Estimate weighted_people(const Calibration& calibration, const Ladder& devices, const Ladder& devices_sd);
/// For the 15 minutes around a head count, with the usual noise of timing.
Estimate weighted_people(const Calibration& calibration, const Ladder& devices);

/// The relative standard error of those people that comes from not knowing the limit and the ratio.
double calibration_error(const Calibration& calibration, const Ladder& devices);

/// The faintest rung up to which the weights add up to `share`.
std::size_t rung_at_share(const Calibration& calibration, double share);
inline std::size_t likeliest_rung(const Calibration& calibration) { return rung_at_share(calibration, 0.5); }

/// Fills in people, their interval and the ratio. The count's devices must be set already.
void add_weighted_people(Count& count, const Calibration& calibration, const WindowLadder& window);

/// The area without its ladder, for tools that need one boundary: at the likeliest limit if it was
/// calibrated, and otherwise at all that it hears. Any area may be given.
AreaSettings with_one_boundary(AreaSettings area);

}  // namespace ratecount
