#include "processor/outputs/web/latest_results.hpp"

#include <utility>

namespace ratecount {
namespace {

ShownPlace place_of_area(const AreaSettings& area) {
  return {.name = area.name, .members = area.sensors, .capacity = area.space.capacity, .step = area.step};
}

ShownPlace place_of_group(const GroupSettings& group,
                          const std::map<std::string_view, const AreaSettings*>& areas) {
  ShownPlace place{.name = group.name, .group = true, .members = group.areas, .step = AreaSettings{}.step};
  std::optional<double> sum = 0;
  for (const std::string& name : group.areas) {
    const AreaSettings& area = *areas.at(name);
    place.step = area.step;
    sum = sum && area.space.capacity ? std::optional{*sum + *area.space.capacity} : std::nullopt;
  }
  place.capacity = group.capacity ? group.capacity : sum;
  return place;
}

}  // namespace

LatestResults::LatestResults(std::string site, const SiteSettings& settings)
    : site_(std::move(site)), max_wait_(settings.max_wait) {
  std::map<std::string_view, const AreaSettings*> areas;
  for (const AreaSettings& area : settings.areas) areas.emplace(area.name, &area);
  for (const GroupSettings& group : settings.groups) add_place(place_of_group(group, areas));
  for (const AreaSettings& area : settings.areas) add_place(place_of_area(area));
  match_histories_to_places();
}

void LatestResults::add(const Result& result) {
  // A result that waited through a restart may belong to an area that has since been removed.
  if (const ShownPlace* place = find(result.area)) histories_.at(place->name).add(result, place->step);
}

void LatestResults::set_trigger(const std::string& name, const std::string& area, const std::string& level) {
  triggers_[name] = {area, level};
}

const ShownPlace* LatestResults::find(std::string_view name) const {
  const auto found = positions_.find(name);
  return found == positions_.end() ? nullptr : &places_[found->second];
}

bool LatestResults::is_stale(const ShownPlace& place, Time now) const {
  const auto& latest = history(place).latest();
  return !latest || now - latest->time > 2 * place.step + max_wait_;
}

void LatestResults::add_place(ShownPlace place) {
  positions_.emplace(place.name, places_.size());
  places_.push_back(std::move(place));
}

void LatestResults::match_histories_to_places() {
  std::erase_if(histories_, [this](const auto& entry) { return !positions_.contains(entry.first); });
  for (const ShownPlace& place : places_) histories_.try_emplace(place.name);
}

}  // namespace ratecount
