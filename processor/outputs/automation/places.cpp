#include "processor/outputs/automation/places.hpp"

#include <algorithm>

#include "processor/counting/demand.hpp"

namespace ratecount::outputs {

PlaceFacts facts_of(const AreaSettings& area) {
  return {area.step, area.space.capacity.has_value(), counting::ventilation_for(0, area.space)};
}

PlaceFacts facts_of(const GroupSettings& group, const SiteSettings& site) {
  PlaceFacts sum{.has_capacity = counting::capacity_of(group, site.areas).has_value()};
  for (const AreaSettings& area : site.areas) {
    if (std::ranges::find(group.areas, area.name) == group.areas.end()) continue;
    const PlaceFacts part = facts_of(area);
    sum.step = part.step;
    if (part.least_ventilation)
      sum.least_ventilation = sum.least_ventilation.value_or(0) + *part.least_ventilation;
  }
  return sum;
}

std::optional<PlaceFacts> find_place_facts(std::string_view name, const SiteSettings& site) {
  if (const auto area = std::ranges::find(site.areas, name, &AreaSettings::name); area != site.areas.end()) {
    return facts_of(*area);
  }
  const auto group = std::ranges::find(site.groups, name, &GroupSettings::name);
  if (group == site.groups.end()) return std::nullopt;
  return facts_of(*group, site);
}

}  // namespace ratecount::outputs
