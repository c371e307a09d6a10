#include "processor/counting/live_engine.hpp"

#include <algorithm>

#include "processor/counting/doubtful_range.hpp"

namespace ratecount::counting {

void LiveEngine::receive(std::string_view sensor, Batch batch, Time arrival) {
  const std::optional<SensorIndex> index = admit_sensor(sensor);
  if (!index) return;
  for (const std::size_t position : sensors[*index].areas) {
    // The batch may be the first sign that the clock was put back, ahead of the tick.
    LiveArea& area = areas[position].area;
    if (is_ahead_of_clock(area.processed(), arrival)) area.go_back(arrival);
  }
  Engine::receive(*index, std::move(batch), arrival);
}

void LiveEngine::tick() {
  tick_areas(shared_.settings.max_wait);
  for (std::size_t group = 0; group < groups.size(); ++group) tick_group(group);
}

void LiveEngine::tick_group(std::size_t index) {
  Group& group = groups[index];
  Time reached = *shared_.now.wall;
  for (const std::size_t area : group_areas_[index])
    reached = std::max(reached, areas[area].area.processed());
  if (is_ahead_of_clock(group.newest(), reached)) group.forget_after(reached);
  give_overdue_sums(index);
  if (group.newest() == Time::min()) return;
  std::vector<Group::Sum> sums;
  group.close_before(group.newest() - Sensor::kLongestBacklog, sums);
  pass_on(index, std::move(sums));
}

void LiveEngine::go_back(Time now) {
  for (AreaSlot& slot : areas) slot.area.go_back(now);
  for (Group& group : groups) group.forget_after(now);
}

void LiveEngine::finish(std::size_t area, Result& result) {
  const AreaSettings& settings = areas[area].area.settings();
  const bool boundary_is_off =
      !settings.has_ladder() && shared_.learning.areas()[area].learner.calibration().doubtful;
  if (result.count) cover_doubts(result, areas[area].full_room.people(settings.space), boundary_is_off);
  // In the service's own backlog, the camera's changes are out of step with the windows.
  const bool in_backlog = shared_.now.wall && result.time > *shared_.now.wall;
  if (!in_backlog) shared_.learning.learn_from_camera(area, result);
}

Duration LiveEngine::silence_allowed(const Sensor& sensor) const {
  const Duration max_wait = shared_.settings.max_wait;
  return sensor.is_stray(max_wait) ? std::max(Site::kForgetStrayAfter, 2 * max_wait)
                                   : Site::kForgetSensorAfter;
}

bool LiveEngine::has_sensors(std::size_t area) const {
  return std::ranges::any_of(areas[area].area.sensors(), [this](const SensorRole& role) {
    return role.own && sensors[role.sensor].sensor.was_heard();
  });
}

bool LiveEngine::has_counted(const Result& result) const {
  if (result.group) return groups[shared_.group_positions.at(result.area)].has(result.time);
  return areas[shared_.area_positions.at(result.area)].area.counted().reaches(result.time);
}

}  // namespace ratecount::counting
