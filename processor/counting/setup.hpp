#pragma once

// Which of an area's state still applies after its settings have changed. Each kind of state is stored with
// the part of the settings that it depends on, and is used only while that part is the same.

#include <optional>
#include <string>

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

CountingSetup counting_setup(const AreaSettings& area, std::string wiring);
CameraSetup camera_setup(const AreaSettings& area, std::string wiring);
/// What the devices around a head count depend on: the boundary within which they were counted.
std::string head_count_setup(const AreaSettings& area);

}  // namespace ratecount::counting
