#pragma once

#include <optional>
#include <vector>

#include "processor/counting/burst.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::counting {

/// The role of one sensor in one area.
struct SensorRole {
  SensorIndex sensor = 0;
  float offset = 0;     ///< dB
  bool listed = false;  ///< The configuration names it, so it is expected before it is heard.
  bool own = false;
  bool rival = false;            ///< It belongs to an adjoining area, and may also be `own`.
  bool rival_wins_ties = false;  ///< Of two adjoining areas, exactly one wins ties.
  std::optional<std::size_t> geofence_slot;
};

/// Gives the probability that a burst came from inside an area.
class Boundary {
 public:
  void add(const SensorRole& role);
  void remove(SensorIndex sensor);
  /// In order of sensor.
  const std::vector<SensorRole>& roles() const { return roles_; }
  const SensorRole* find(SensorIndex sensor) const;

  /// Sets the burst's `signal` and `inside`. A burst of unknown signal passes the limit and the geofence,
  /// since counting too many is safer than calling a room empty.
  void locate(Burst& burst, const BoundarySettings& settings) const;

 private:
  double geofence_probability(const Burst& burst, const Geofence& geofence) const;

  std::vector<SensorRole> roles_;
};

}  // namespace ratecount::counting
