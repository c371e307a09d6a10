#include <algorithm>

#include "processor/counting/site_state.hpp"

namespace ratecount {

void Site::State::connect() {
  for (const AreaSettings& area : settings.areas) {
    if (area.sensors.empty()) open_areas_.push_back(areas.size());
    area_positions_.emplace(area.name, areas.size());
    areas.push_back({.area = Area(area), .learner = Learner(area)});
  }
  for (std::size_t index = 0; index < sensors.size(); ++index) {
    if (sensors[index].sensor.name().empty()) continue;
    sensor_indexes.emplace(sensors[index].sensor.name(), static_cast<SensorIndex>(index));
    join_open_areas(static_cast<SensorIndex>(index));
  }

  std::vector<std::vector<std::size_t>> neighbours(areas.size());
  for (std::size_t position = 0; position < areas.size(); ++position) {
    const AreaSettings& area = settings.areas[position];
    if (area.camera) areas[position].region = position;
    if (!area.ratio_from.empty()) areas[position].region = area_positions_.at(area.ratio_from);
    for (const std::string& name : area.boundary.adjoins) {
      neighbours[position].push_back(area_positions_.at(name));
      neighbours[area_positions_.at(name)].push_back(position);
    }
  }
  for (std::size_t position = 0; position < areas.size(); ++position)
    connect_listed(position, neighbours[position]);
  for (std::size_t position = 0; position < areas.size(); ++position) review_live(position);

  for (const GroupSettings& group : settings.groups) {
    auto& members = group_areas.emplace_back();
    for (const std::string& name : group.areas) {
      members.push_back(area_positions_.at(name));
      areas[members.back()].groups.push_back(groups.size());
    }
    groups.emplace_back(group, settings.areas);
  }
}

void Site::State::connect_listed(std::size_t position, const std::vector<std::size_t>& neighbours) {
  const AreaSettings& area = settings.areas[position];
  if (area.sensors.empty()) return;
  std::map<std::string, SensorRole> roles;
  for (const std::string& name : area.sensors) roles[name].own = true;
  for (const std::size_t other : neighbours) {
    for (const std::string& name : settings.areas[other].sensors) {
      roles[name].rival = true;
      roles[name].rival_wins_ties |= settings.areas[other].name < area.name;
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

std::optional<SensorIndex> Site::State::find_or_add_sensor(std::string_view name) {
  std::string key(name);
  if (const auto found = sensor_indexes.find(key); found != sensor_indexes.end()) return found->second;
  if (sensor_indexes.size() >= kMaxSensors) return std::nullopt;
  auto slot = sensors.end();
  if (sensor_indexes.size() < sensors.size()) {
    slot = std::ranges::find_if(sensors, [](const SensorSlot& each) { return each.sensor.name().empty(); });
  } else {
    slot = sensors.emplace(slot);
  }
  slot->sensor = Sensor(key, now);
  const auto index = static_cast<SensorIndex>(slot - sensors.begin());
  sensor_indexes.emplace(std::move(key), index);
  join_open_areas(index);
  return index;
}

void Site::State::forget_sensor(SensorIndex index) {
  for (const std::size_t position : sensors[index].areas) {
    areas[position].area.remove_sensor(index);
    review_live(position);
  }
  sensor_indexes.erase(sensors[index].sensor.name());
  sensors[index] = {};
}

void Site::State::review_live(std::size_t position) {
  Area& area = areas[position].area;
  area.set_live(std::ranges::any_of(area.sensors(), [this](const SensorRole& role) {
    return role.own && sensors[role.sensor].sensor.is_live();
  }));
}

Site::State::AreaSlot* Site::State::find_area(std::string_view name) {
  const auto found = area_positions_.find(name);
  return found == area_positions_.end() ? nullptr : &areas[found->second];
}

void Site::State::join_open_areas(SensorIndex index) {
  for (const std::size_t position : open_areas_) join(position, {.sensor = index, .own = true});
}

void Site::State::join(std::size_t position, SensorRole role) {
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
}

}  // namespace ratecount
