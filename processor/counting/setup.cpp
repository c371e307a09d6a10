#include "processor/counting/setup.hpp"

#include <cmath>
#include <set>
#include <utility>

namespace ratecount::counting {

void SensorSet::toggle(std::string_view name) {
  // It is stored, so it is FNV-1a on every machine. The shift keeps similar names from cancelling out.
  std::uint64_t hash = 14'695'981'039'346'656'037U;
  for (const char each : name) hash = (hash ^ static_cast<std::uint8_t>(each)) * 1'099'511'628'211U;
  digest ^= (hash ^ hash >> 32U) * 0x9E37'79B9'7F4A'7C15U;
}

SensorSet listed_sensors(const AreaSettings& area) {
  SensorSet sensors;
  for (const std::string& name : std::set(area.sensors.begin(), area.sensors.end())) {
    if (name != kUnknownSensor) sensors.toggle(name);
  }
  return sensors;
}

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

std::string configured_setup(const AreaSettings& area) {
  return head_count_setup(area) + " " + std::to_string(std::lround(10'000 * area.calibration.ratio));
}

}  // namespace ratecount::counting
