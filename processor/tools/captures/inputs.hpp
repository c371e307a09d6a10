#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "processor/counting/settings.hpp"
#include "processor/tools/tables/options.hpp"

namespace ratecount::tools {

/// A file, and the sensor that heard it.
struct CaptureInput {
  std::string sensor;
  std::filesystem::path path;
};

/// Splits one [SENSOR=]FILE; the sensor is empty where none is given. Throws UserError.
CaptureInput split_argument(const std::string& argument);

/// Reads arguments of the form [SENSOR=]FILE. Throws UserError.
///
/// A file without a sensor takes the site's sensor of its own name, or the site's only one. Where an area
/// takes any sensor, files that follow one another in time are one sensor, and files that overlap are
/// several.
std::vector<CaptureInput> parse_inputs(const std::vector<std::string>& arguments, const SiteSettings& site,
                                       const TableOptions& tables = {});

}  // namespace ratecount::tools
