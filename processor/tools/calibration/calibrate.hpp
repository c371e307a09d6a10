#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "processor/tools/calibration/fit.hpp"
#include "processor/tools/evaluation/trial.hpp"

namespace ratecount::tools {

/// What one signal limit would give, with the ratio that fits it.
struct LimitOutcome {
  double limit = 0;  ///< dBm
  double ratio = 0;
  double nrmse = 0;
  std::optional<double> when_empty;  ///< Mean people counted in the empty area.
};

struct CalibrationResult {
  /// The trial's area with its calibration, thresholds and likeliest signal limit.
  AreaSettings area;
  std::vector<LimitOutcome> limits;  ///< From faint to strong; empty if the captures have no signal levels.
  std::optional<double> proposed_limit;
  std::size_t days = 0;  ///< UTC days with people.
  Figures figures;       ///< On the head counts that it was fitted to.
  /// With each day counted by a calibration, limit included, of other days only. Needs three days.
  std::optional<Figures> held_out;
  std::vector<std::string> warnings;
};

/// Fits the trial's area as the service would learn it. The proposed limit is adopted unless the area has a
/// limit or a geofence already, or `keep_boundary` is set. Throws UserError if no device was heard while
/// people were there.
CalibrationResult calibrate(const Trial& trial, bool keep_boundary = false);

}  // namespace ratecount::tools
