#include "processor/outputs/web/latest_results.hpp"

#include <algorithm>
#include <utility>

#include "processor/counting/demand.hpp"

namespace ratecount::outputs {
namespace {

ShownPlace place_of_area(const AreaSettings& area) {
  return {.name = area.name, .members = area.sensors, .capacity = area.space.capacity, .step = area.step};
}

ShownPlace place_of_group(const GroupSettings& group, const std::vector<AreaSettings>& areas) {
  return {.name = group.name,
          .group = true,
          .members = group.areas,
          .capacity = counting::capacity_of(group, areas),
          .step = std::ranges::find(areas, group.areas.front(), &AreaSettings::name)->step};
}

}  // namespace

LatestResults::LatestResults(std::string site, const SiteSettings& settings, const Present& present,
                             const Triggers& triggers)
    : site_(std::move(site)), present_(&present), triggers_(&triggers), sensor_areas_(settings) {
  for (const GroupSettings& group : settings.groups) add_place(place_of_group(group, settings.areas));
  for (const AreaSettings& area : settings.areas) add_place(place_of_area(area));
  for (const auto& [former, name] : settings.names.renamed) {
    places_[positions_.at(name)].former_names.push_back(former);
    positions_.emplace(former, positions_.at(name));
  }
}

void LatestResults::add(const Result& result, Time now) {
  const auto found = positions_.find(result.area);
  if (found == positions_.end() || !result.count || result.time > now) return;
  std::optional<Result>& last = places_[found->second].last_counted;
  if (!last || last->time <= result.time || last->time > now) last = result;
}

void LatestResults::set_opening_hours(const history::OpeningHoursByPlace& hours) {
  for (const auto& [name, its_hours] : hours) places_[positions_.at(name)].opening_hours = its_hours;
}

const ShownPlace* LatestResults::find(std::string_view name) const {
  const auto found = positions_.find(name);
  return found == positions_.end() ? nullptr : &places_[found->second];
}

void LatestResults::add_place(ShownPlace place) {
  positions_.emplace(place.name, places_.size());
  places_.push_back(std::move(place));
}

}  // namespace ratecount::outputs
