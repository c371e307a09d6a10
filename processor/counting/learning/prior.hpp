#pragma once

// The weights before any head count. docs/method.md gives the reasons for the constants.

#include <optional>

#include "processor/counting/people.hpp"

namespace ratecount::counting {

inline constexpr double kUsualLimit = -64;      ///< dBm
inline constexpr double kRatioDeviation = 0.3;  ///< Of its logarithm.

/// Allows a wide range of signal limits, or a narrow one around the limit that the area has found by itself.
/// The ratio and its uncertainty come from `configured`, which is returned unchanged if it has weights.
Calibration prior_weights(const Calibration& configured, std::optional<double> own_limit = {});

/// People carry what they did before a sensor was moved, so only the limit is open again. `shift` is how far
/// the signals have moved in dB, if that is known.
Calibration prior_after_move(const Calibration& prior, const Calibration& before,
                             std::optional<double> shift);

}  // namespace ratecount::counting
