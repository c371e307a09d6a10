#pragma once

#include <string>

#include "processor/tools/captures/recording.hpp"

namespace ratecount::tools {

/// Describes all that each sensor of the recording hears, and then each area as it is configured. An area
/// that would only repeat its one sensor is left out.
std::string describe_site(const SiteSettings& configured, const Recording& recording);

}  // namespace ratecount::tools
