#include "processor/counting/bursts/boundary.hpp"

#include <algorithm>
#include <cmath>

namespace ratecount::counting {
namespace {

constexpr float kUnheardLevel = -2000;
constexpr float kUnknownLevel = -1000;

double limit_probability(double signal, const BoundarySettings& settings) {
  if (!settings.min_signal) return 1;
  if (settings.softness <= 0) return signal >= *settings.min_signal ? 1 : 0;
  return 1 / (1 + std::exp((*settings.min_signal - signal) / settings.softness));
}

}  // namespace

void Boundary::add(const SensorRole& role) {
  roles_.insert(std::ranges::lower_bound(roles_, role.sensor, {}, &SensorRole::sensor), role);
}

void Boundary::remove(SensorIndex sensor) {
  std::erase_if(roles_, [sensor](const SensorRole& role) { return role.sensor == sensor; });
}

const SensorRole* Boundary::find(SensorIndex sensor) const {
  const auto found = std::ranges::lower_bound(roles_, sensor, {}, &SensorRole::sensor);
  return found != roles_.end() && found->sensor == sensor ? &*found : nullptr;
}

void Boundary::locate(Burst& burst, const BoundarySettings& settings) const {
  float own = kUnheardLevel;
  float rival = kUnheardLevel;
  for (const auto& [sensor, dbm] : burst.signals.entries()) {
    const SensorRole* role = find(sensor);
    if (role == nullptr) continue;
    const float level = dbm == kUnknownSignal ? kUnknownLevel : static_cast<float>(dbm) + role->offset;
    if (role->own) own = std::max(own, level);
    if (role->rival) rival = std::max(rival, role->rival_wins_ties ? std::nextafter(level, 1000.F) : level);
  }
  if (own > kUnknownLevel) burst.signal = own;

  burst.inside = own > kUnheardLevel && own >= rival ? 1 : 0;
  if (burst.inside == 0 || !burst.signal) return;
  burst.inside = limit_probability(own, settings);
  if (settings.geofence && burst.inside > 0) burst.inside *= geofence_probability(burst, *settings.geofence);
}

double Boundary::geofence_probability(const Burst& burst, const Geofence& geofence) const {
  std::vector<std::int8_t> signals(geofence.sensors.size(), kUnknownSignal);
  for (const auto& [sensor, dbm] : burst.signals.entries()) {
    const SensorRole* role = find(sensor);
    if (role != nullptr && role->geofence_slot) signals[*role->geofence_slot] = dbm;
  }
  return geofence.inside(signals);
}

}  // namespace ratecount::counting
