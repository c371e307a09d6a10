#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "processor/counting/settings.hpp"

namespace ratecount {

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

}  // namespace ratecount
