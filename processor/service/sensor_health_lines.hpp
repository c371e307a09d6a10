#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/health.hpp"

namespace ratecount::service {

/// The measurement `sensor_health`, stamped in seconds.
std::string sensor_health_lines(std::string_view site, const std::vector<SensorHealth>& sensors, Time now);

}  // namespace ratecount::service
