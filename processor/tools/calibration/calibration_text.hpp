#pragma once

#include <string>

#include "processor/tools/calibration/calibrate.hpp"

namespace ratecount::tools {

/// The TOML file that an area's `calibration` key loads.
std::string calibration_toml(const CalibrationResult& result);

/// For the installer: the limits tried, what was chosen, and how well it counts.
std::string calibration_report(const CalibrationResult& result);

}  // namespace ratecount::tools
