#include "processor/counting/setup.hpp"

#include <cmath>
#include <utility>

namespace ratecount::counting {

CountingSetup counting_setup(const AreaSettings& area, std::string wiring) {
  return {area.window, area.step, area.estimator, std::move(wiring)};
}

CameraSetup camera_setup(const AreaSettings& area, std::string wiring) {
  const BoundarySettings& boundary = area.boundary;
  return {area.estimator,
          std::move(wiring),
          boundary.min_signal,
          boundary.softness,
          boundary.geofence.has_value(),
          area.camera ? area.camera->topic : ""};
}

std::string head_count_setup(const AreaSettings& area) {
  if (area.has_ladder()) return "ladder";
  const BoundarySettings& boundary = area.boundary;
  const auto tenths = [](double value) { return std::to_string(std::lround(10 * value)); };
  return std::string(name_of(area.estimator)) + " " + tenths(boundary.min_signal.value_or(0)) + " " +
         tenths(boundary.softness) + (boundary.geofence ? " geofence" : "");
}

}  // namespace ratecount::counting
