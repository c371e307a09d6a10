#pragma once

// Which of an area's state still applies after its settings have changed. Each kind of state is stored with
// the part of the settings that it depends on, and is used only while that part is the same.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "processor/counting/settings.hpp"

namespace ratecount::counting {

/// What the open windows and the recent pseudonyms depend on.
struct CountingSetup {
  Duration window{};
  Duration step{};
  EstimatorName estimator{};
  std::string wiring;  ///< Its own and its rivals' sensors.

  bool operator==(const CountingSetup&) const = default;
};

/// What a camera's ratio depends on.
struct CameraSetup {
  EstimatorName estimator{};
  std::string wiring;
  std::optional<double> min_signal;
  double softness = 0;
  bool has_geofence = false;
  std::string topic;

  bool operator==(const CameraSetup&) const = default;
};

/// Tells one set of sensors from another. Signal levels that were learnt with one do not hold for another.
struct SensorSet {
  std::uint64_t digest = 0;  ///< 0 while the sensors are unknown.

  /// Adds a sensor, or takes it out again.
  void toggle(std::string_view name);
  bool is_known() const { return digest != 0; }
  bool differs_from(SensorSet other) const {
    return is_known() && other.is_known() && digest != other.digest;
  }
};

/// No sensor can have this name. An area that lists only it hears nothing, and its sensors are unknown.
inline constexpr const char* kUnknownSensor = "#";

SensorSet listed_sensors(const AreaSettings& area);
CountingSetup counting_setup(const AreaSettings& area, std::string wiring);
CameraSetup camera_setup(const AreaSettings& area, std::string wiring);
/// What the devices around a head count depend on: the boundary within which they were counted.
std::string head_count_setup(const AreaSettings& area);
/// Changes when an area that does not learn is given another calibration.
std::string configured_setup(const AreaSettings& area);

}  // namespace ratecount::counting
