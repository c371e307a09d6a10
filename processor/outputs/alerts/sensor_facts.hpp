#pragma once

// What the log, the page and the alerts say about a sensor.

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::outputs {

struct SensorAdvice {
  std::string_view cause;   ///< What follows the sensor's name in a sentence, without the full stop.
  std::string_view remedy;  ///< Whole sentences. Empty if it works.
};

inline SensorAdvice advice_for(const SensorHealth& sensor) {
  switch (sensor.state) {
    case SensorState::silent:
      if (sensor.last_heard) return {"has stopped reporting", "Check its power and its network."};
      return {"has never reported",
              "Check that its sniffer runs, and has this site's broker, this site's name and this sensor's "
              "name."};
    case SensorState::offline:
      return {"is offline",
              "Its sniffer has stopped or has lost the broker. Check its power and its network, and start "
              "ratecount-sniffer on it again."};
    case SensorState::deaf:
      return {"reports, but its radio hears nothing", "Run ratecount-sniffer --check on it."};
    case SensorState::flooded:
      return {"hears a flood of new addresses, so its areas are degraded",
              "Look for the transmitter near it."};
    case SensorState::wrong_key:
      return {"has another key or date than its neighbours, and is left out",
              "Give all sniffers the same key file, the same --rotate-at and a right clock."};
    case SensorState::wrong_clock:
      return {"sends times that cannot be placed, and is left out", "Give it a time server."};
    case SensorState::ok:
      break;
  }
  return {"is reporting", ""};
}

inline bool is_gone(const SensorHealth& sensor) {
  return sensor.state == SensorState::silent || sensor.state == SensorState::offline;
}

/// Which areas count with which sensor.
class SensorAreas {
 public:
  explicit SensorAreas(const SiteSettings& settings) {
    for (const AreaSettings& area : settings.areas) {
      if (area.sensors.empty()) with_every_sensor_.push_back(area.name);
      for (const std::string& sensor : area.sensors) listing_[sensor].push_back(area.name);
    }
  }

  std::vector<std::string> of(std::string_view sensor) const {
    const auto found = listing_.find(sensor);
    std::vector<std::string> areas = found == listing_.end() ? std::vector<std::string>{} : found->second;
    areas.insert(areas.end(), with_every_sensor_.begin(), with_every_sensor_.end());
    return areas;
  }

  /// Whether an area has it in its `sensors`.
  bool is_listed(std::string_view sensor) const { return listing_.contains(sensor); }
  bool is_used(std::string_view sensor) const { return !with_every_sensor_.empty() || is_listed(sensor); }
  /// Whether a live count depends on it, so that its failure matters.
  bool is_needed(const SensorHealth& sensor) const { return !sensor.only_replays && is_used(sensor.name); }

 private:
  std::map<std::string, std::vector<std::string>, std::less<>> listing_;
  std::vector<std::string> with_every_sensor_;
};

}  // namespace ratecount::outputs
