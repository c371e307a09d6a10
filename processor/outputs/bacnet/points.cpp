#include "processor/outputs/bacnet/points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "processor/counting/demand.hpp"
#include "processor/counting/full_room.hpp"

namespace ratecount::outputs::bacnet {
namespace {

// Controllers store the states' numbers, so a new state goes at the end.
constexpr Status kStatusStates[] = {Status::ok, Status::warming_up, Status::partial, Status::degraded,
                                    Status::no_data};
constexpr CalibrationGrade kCalibrationStates[] = {CalibrationGrade::none, CalibrationGrade::rough,
                                                   CalibrationGrade::good};

BacnetPoint analog_point(const char* name, const char* description, EngineeringUnits units, float increment) {
  return {.id = {ObjectType::analog_input},
          .name = name,
          .description = description,
          .units = units,
          .cov_increment = increment};
}

template <class States>
BacnetPoint state_point(const char* name, const char* description, const States& states) {
  BacnetPoint point{.id = {ObjectType::multi_state_input}, .name = name, .description = description};
  for (const auto state : states) point.states.emplace_back(name_of(state));
  return point;
}

template <class States, class State>
double state_number(const States& states, State state) {
  return static_cast<double>(std::ranges::find(states, state) - states + 1);
}

/// The points that a place may have, without the place's name and base.
std::map<PointKind, BacnetPoint> point_patterns() {
  using enum EngineeringUnits;
  return {
      {PointKind::people, analog_point("people", "Estimated people", none, 0.5F)},
      {PointKind::people_low, analog_point("people_low", "Lower end of the 95% range of people", none, 0.5F)},
      {PointKind::people_high,
       analog_point("people_high", "Upper end of the 95% range of people", none, 0.5F)},
      {PointKind::capacity_use, analog_point("capacity_use", "People as a share of capacity", percent, 1)},
      {PointKind::ventilation, analog_point("ventilation", "Outdoor air demand", litres_per_second, 1)},
      {PointKind::occupied,
       {.id = {ObjectType::binary_input},
        .name = "occupied",
        .description = "Occupied (one person can go unnoticed)",
        .states = {"vacant", "occupied"}}},
      {PointKind::status, state_point("status", "Status of the count", kStatusStates)},
      {PointKind::calibration,
       state_point("calibration", "How far the count can be trusted", kCalibrationStates)}};
}

/// Nothing if the place has no such point.
std::optional<double> number_for(PointKind kind, const Count& count, const Result& result) {
  switch (kind) {
    case PointKind::people:
      return count.people;
    case PointKind::people_low:
      return count.people_low;
    case PointKind::people_high:
      return count.people_high;
    case PointKind::capacity_use:
      return count.capacity_use;
    case PointKind::ventilation:
      return count.ventilation;
    case PointKind::occupied:
      return count.occupied ? 1 : 0;
    case PointKind::status:
      return state_number(kStatusStates, result.status);
    case PointKind::calibration:
      return state_number(kCalibrationStates, result.calibration);
  }
  return std::nullopt;
}

}  // namespace

PointTable::PointTable(const BacnetSettings& settings, const SiteSettings& site,
                       std::span<const TriggerSettings> triggers) {
  std::map<std::string, Count> full_rooms;
  for (const AreaSettings& area : site.areas)
    add_place(area.name, full_rooms[area.name] = counting::FullRoom().count(area.space), settings, triggers);
  for (const GroupSettings& group : site.groups) {
    std::vector<Count> members;
    members.reserve(group.areas.size());
    for (const std::string& area : group.areas) members.push_back(full_rooms.at(area));
    add_place(group.name, counting::sum_of_full_areas(members, counting::capacity_of(group, site.areas)),
              settings, triggers);
  }
  clear_values();
}

void PointTable::add_place(const std::string& name, const Count& full_room, const BacnetSettings& settings,
                           std::span<const TriggerSettings> triggers) {
  PlacePoints place{full_room, {}, {}};
  // No name holds a slash, so names joined with one are unique.
  for (auto& [kind, point] : point_patterns()) {
    if (!number_for(kind, full_room, {})) continue;
    point.id.instance = settings.bases.at(name) + static_cast<std::uint32_t>(kind);
    point.name = fmt::format("{}/{}", name, point.name);
    point.place = name;
    place.positions[kind] = add(std::move(point));
  }
  for (const TriggerSettings& trigger : triggers) {
    if (trigger.area != name) continue;
    BacnetPoint point{.id = {ObjectType::multi_state_input, settings.trigger_instances.at(trigger.name)},
                      .name = fmt::format("{}/trigger/{}", name, trigger.name),
                      .description = fmt::format("Level of a trigger on {}", name_of(trigger.measure)),
                      .place = name,
                      .states = level_names(trigger)};
    place.triggers.push_back({trigger.name, add(std::move(point)), safe_level(trigger), std::nullopt});
  }
  places_.emplace(name, std::move(place));
}

std::size_t PointTable::add(BacnetPoint point) {
  const std::size_t position = points_.size();
  by_id_[point.id] = by_name_[point.name] = position;
  points_.push_back(std::move(point));
  return position;
}

void PointTable::update(const PresentSource& present) {
  for (const auto& [name, place] : places_) update(present, name);
}

void PointTable::update(const PresentSource& present, const std::string& place) {
  static const Result kNoData;
  PlacePoints& points = places_.at(place);
  for (TriggerPoint& trigger : points.triggers) trigger.told = present.level(trigger.name);
  points.full_room = present.full_room(place);
  const Result* result = present.result(place);
  show(points, result != nullptr ? *result : kNoData);
}

void PointTable::clear_values() {
  for (auto& [name, place] : places_) show(place, {});
}

void PointTable::show(const PlacePoints& place, const Result& result) {
  const bool absent = grade_of(result) == Grade::absent;
  const Reliability reliability = absent               ? Reliability::communication_failure
                                  : result.lower_bound ? Reliability::unreliable_other
                                                       : Reliability::no_fault;
  const bool known = reliability == Reliability::no_fault;
  const Count counted = absent ? Count{} : *result.count;
  for (const auto& [kind, position] : place.positions) {
    // The status is right even without data. A result from before an edit of the configuration may lack a
    // number.
    const std::optional<double> number = number_for(kind, counted, result);
    PointValue& value = points_[position].value;
    if (number && (known || kind == PointKind::status)) {
      value = {static_cast<float>(*number)};
    } else {
      const double heard = number_for(kind, counted, {}).value_or(0);
      value = {static_cast<float>(std::max(number_for(kind, place.full_room, {}).value_or(0), heard)),
               known ? Reliability::unreliable_other : reliability};
    }
  }
  for (const TriggerPoint& trigger : place.triggers) {
    BacnetPoint& point = points_[trigger.position];
    const std::optional<std::size_t> told = trigger.told;
    const std::size_t safe = trigger.safe_level.value_or(told.value_or(point.states.size() - 1));
    point.value = {static_cast<float>((told && !absent ? *told : safe) + 1),
                   told ? reliability : Reliability::communication_failure};
  }
}

const BacnetPoint* PointTable::find(ObjectId id) const {
  const auto found = by_id_.find(id);
  return found == by_id_.end() ? nullptr : &points_[found->second];
}

const BacnetPoint* PointTable::find(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : &points_[found->second];
}

}  // namespace ratecount::outputs::bacnet
