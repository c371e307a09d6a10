#pragma once

#include <cstddef>
#include <cstdint>

#include "processor/counting/learning.hpp"
#include "processor/counting/learning/ladder.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::counting {

// A calibration given to these must have `limits`.

/// The people in a window. Each signal limit gives an estimate, and the best guess is the weighted mean of
/// the middle half of these.
Estimate weighted_people(const Calibration& calibration, const Ladder& devices, const Ladder& devices_sd);
/// The variance that each device typically adds to the mean of the 15 minutes around a head count.
inline constexpr double kTimingVariance = 0.15;

/// The standard deviation that follows from it.
Ladder typical_deviation(const Ladder& devices);
inline Estimate weighted_people(const Calibration& calibration, const Ladder& devices) {
  return weighted_people(calibration, devices, typical_deviation(devices));
}

/// The relative standard error of those people that comes from not knowing the limit and the ratio.
double calibration_error(const Calibration& calibration, const Ladder& devices);

/// The faintest rung at which the running total of the weights reaches `share`.
std::size_t rung_at_share(const Calibration& calibration, double share);
inline std::size_t likeliest_rung(const Calibration& calibration) { return rung_at_share(calibration, 0.5); }
/// The rung whose devices a result gives. Until there is a head count, that is everything that was heard.
inline std::size_t rung_of_devices(const Calibration& calibration) {
  return calibration.measured ? likeliest_rung(calibration) : 0;
}

/// Tells calibrations apart by the people that they give. It is never 0.
std::uint32_t fingerprint_of(const Calibration& calibration);

/// Fills in people, their interval and the ratio. The count's devices must be set already.
void add_weighted_people(Count& count, const Calibration& calibration, const WindowLadder& window);

/// The area's settings with a single boundary in place of the ladder, for tools that need one. That is the
/// likeliest limit if the area was calibrated, and otherwise no limit. The area need not have a ladder.
AreaSettings with_one_boundary(AreaSettings area);

}  // namespace ratecount::counting
