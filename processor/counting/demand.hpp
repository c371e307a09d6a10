#pragma once

// What a count means for the building: how full a place is, and how much air it needs.

#include <algorithm>
#include <optional>
#include <vector>

#include "processor/counting/grade.hpp"
#include "processor/counting/settings.hpp"

namespace ratecount::counting {

/// The group's own capacity, or else the sum of its areas' if all of them have one.
inline std::optional<double> capacity_of(const GroupSettings& group, const std::vector<AreaSettings>& areas) {
  if (group.capacity) return group.capacity;
  double sum = 0;
  for (const AreaSettings& area : areas) {
    if (std::ranges::find(group.areas, area.name) == group.areas.end()) continue;
    if (!area.space.capacity) return std::nullopt;
    sum += *area.space.capacity;
  }
  return sum;
}

inline void add_capacity_use(Count& count, std::optional<double> capacity) {
  count.capacity = capacity;
  if (capacity) count.capacity_use = 100 * count.people / *capacity;
}

/// Litres per second; nothing where no rate is set.
inline std::optional<double> ventilation_for(double people, const SpaceSettings& space) {
  if (!space.litres_per_person && !space.litres_per_square_metre) return std::nullopt;
  return people * space.litres_per_person.value_or(0) +
         space.floor_area.value_or(0) * space.litres_per_square_metre.value_or(0);
}

/// Fills in the use of capacity and the ventilation of an area's count. Its doubts must be known by now.
inline void add_demand(Result& result, const SpaceSettings& space, double full_room) {
  Count& count = *result.count;
  const bool by_range = acts_on_range(result);
  const double most = by_range ? std::min(count.people_high, full_room) : count.people;
  add_capacity_use(count, space.capacity);
  count.ventilation = ventilation_for(most, space);
  count.ventilation_low =
      ventilation_for(by_range ? std::min(count.people_low, most) : most, space).value_or(0);
}

}  // namespace ratecount::counting
