#pragma once

#include <string>
#include <vector>

#include "processor/tools/calibration/calibrate.hpp"
#include "processor/tools/calibration/evidence.hpp"

namespace ratecount::tools {

/// What is doubtful in a calibration or its head counts, each with its remedy. `heard_ratio` is the devices
/// per person by the head counts alone, without the prior.
std::vector<std::string> calibration_warnings(const CalibrationResult& result, const Truth& truth,
                                              const Evidence& evidence, const counting::HeadCountFit& fit,
                                              double heard_ratio);

}  // namespace ratecount::tools
