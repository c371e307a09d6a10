#pragma once

#include <string>
#include <vector>

#include "processor/tools/captures/recording.hpp"

namespace ratecount::tools {

/// Reads [SENSOR=]FILE arguments with one record a line, from `ratecount-sniffer --print`, or one batch a
/// line, from `mosquitto_sub`. A probes topic in front, as from `mosquitto_sub -v`, names the sensor.
/// Unreadable lines are counted in a warning. Throws UserError if a file has nothing else.
Recording load_record_dumps(const std::vector<std::string>& arguments);

}  // namespace ratecount::tools
