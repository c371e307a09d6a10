#pragma once

// The members of Engine that link sensors, areas and groups. Only engine.cpp includes them.

#include <algorithm>

#include "processor/counting/engine.hpp"

namespace ratecount::counting {

template <class AreaType>
void Engine<AreaType>::connect() {
  if (std::exchange(connected_, true)) return;
  const SiteSettings& settings = shared_.settings;
  for (const AreaSettings& area : settings.areas) {
    if (area.sensors.empty()) open_areas_.push_back(areas.size());
    areas.push_back({.area = AreaType(area)});
  }
  for (std::size_t index = 0; index < sensors.size(); ++index) {
    if (sensors[index].sensor.name().empty()) continue;
    sensor_indexes_.emplace(sensors[index].sensor.name(), static_cast<SensorIndex>(index));
    join_open_areas(static_cast<SensorIndex>(index));
  }

  std::vector<std::vector<std::size_t>> neighbours(areas.size());
  for (std::size_t position = 0; position < areas.size(); ++position) {
    for (const std::string& name : settings.areas[position].boundary.adjoins) {
      neighbours[position].push_back(shared_.area_positions.at(name));
      neighbours[shared_.area_positions.at(name)].push_back(position);
    }
  }
  for (std::size_t position = 0; position < areas.size(); ++position)
    connect_listed(position, neighbours[position]);

  for (const GroupSettings& group : settings.groups) {
    auto& members = group_areas_.emplace_back();
    for (const std::string& name : group.areas) {
      members.push_back(shared_.area_positions.at(name));
      areas[members.back()].groups.push_back(groups.size());
    }
    groups.emplace_back(group, settings.areas);
  }
}

template <class AreaType>
void Engine<AreaType>::connect_listed(std::size_t position, const std::vector<std::size_t>& neighbours) {
  const std::vector<AreaSettings>& all = shared_.settings.areas;
  const AreaSettings& area = all[position];
  if (area.sensors.empty()) return;
  std::map<std::string, SensorRole> roles;
  for (const std::string& name : area.sensors) roles[name].own = true;
  for (const std::size_t other : neighbours) {
    for (const std::string& name : all[other].sensors) {
      roles[name].rival = true;
      roles[name].rival_wins_ties |= all[other].name < area.name;
    }
  }
  for (auto& [name, role] : roles) {
    areas[position].wiring += name + (role.own ? "/" : "+");
    const std::optional<SensorIndex> index = find_or_add_sensor(name);
    if (!index) continue;
    role.sensor = *index;
    role.listed = true;
    sensors[*index].listed = true;
    join(position, role);
  }
}

template <class AreaType>
auto Engine<AreaType>::find_sensor(std::string_view name) -> SensorSlot* {
  const auto found = sensor_indexes_.find(std::string(name));
  return found == sensor_indexes_.end() ? nullptr : &sensors[found->second];
}

template <class AreaType>
std::optional<SensorIndex> Engine<AreaType>::find_or_add_sensor(std::string_view name) {
  std::string key(name);
  if (const auto found = sensor_indexes_.find(key); found != sensor_indexes_.end()) return found->second;
  if (sensor_indexes_.size() >= Site::kMaxSensors) return std::nullopt;
  auto slot = sensors.end();
  if (sensor_indexes_.size() < sensors.size()) {
    slot = std::ranges::find_if(sensors, [](const SensorSlot& each) { return each.sensor.name().empty(); });
  } else {
    slot = sensors.emplace(slot);
  }
  slot->sensor = Sensor(key, shared_.now);
  const auto index = static_cast<SensorIndex>(slot - sensors.begin());
  sensor_indexes_.emplace(std::move(key), index);
  join_open_areas(index);
  return index;
}

template <class AreaType>
void Engine<AreaType>::forget_sensor(std::string_view name) {
  const auto found = sensor_indexes_.find(std::string(name));
  if (found == sensor_indexes_.end()) return;
  const SensorIndex index = found->second;
  for (const std::size_t position : sensors[index].areas) {
    areas[position].area.remove_sensor(index);
    areas[position].own_sensors.toggle(name);
  }
  sensor_indexes_.erase(found);
  sensors[index] = {};
}

template <class AreaType>
void Engine<AreaType>::join_open_areas(SensorIndex index) {
  for (const std::size_t position : open_areas_) join(position, {.sensor = index, .own = true});
}

template <class AreaType>
void Engine<AreaType>::join(std::size_t position, SensorRole role) {
  const SiteSettings& settings = shared_.settings;
  SensorSlot& slot = sensors[role.sensor];
  const std::string& name = slot.sensor.name();
  if (const auto offset = settings.sensor_offsets.find(name); offset != settings.sensor_offsets.end()) {
    role.offset = static_cast<float>(offset->second);
  }
  if (const auto& geofence = settings.areas[position].boundary.geofence) {
    const auto found = std::ranges::find(geofence->sensors, name);
    if (found != geofence->sensors.end()) {
      role.geofence_slot = static_cast<std::size_t>(found - geofence->sensors.begin());
    }
  }
  slot.areas.push_back(position);
  areas[position].area.add_sensor(role);
  if (role.own) areas[position].own_sensors.toggle(name);
}

}  // namespace ratecount::counting
