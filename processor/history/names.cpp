#include "processor/history/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "processor/counting/demand.hpp"
#include "processor/counting/setup.hpp"

namespace ratecount::history {

std::vector<ConfiguredPlace> configured_places(const SiteSettings& settings) {
  std::vector<ConfiguredPlace> places;
  places.reserve(settings.areas.size() + settings.groups.size());
  for (const AreaSettings& area : settings.areas) {
    const std::set sensors(area.sensors.begin(), area.sensors.end());
    places.push_back({.name = area.name,
                      .was = area.was,
                      .capacity = area.space.capacity,
                      .sensors = fmt::to_string(fmt::join(sensors, ", ")),
                      .boundary = counting::head_count_setup(area)});
  }
  for (const GroupSettings& group : settings.groups)
    places.push_back({group.name, group.was, counting::capacity_of(group, settings.areas), group.areas});
  return places;
}

Matches match_places(std::span<const KnownPlace> known, std::span<const ConfiguredPlace> configured) {
  std::map<std::string_view, std::size_t> positions;
  for (std::size_t at = 0; at < configured.size(); ++at) positions.emplace(configured[at].name, at);
  for (std::size_t at = 0; at < configured.size(); ++at) positions.emplace(configured[at].was, at);

  Matches matches;
  matches.continued.resize(configured.size());
  std::vector<const KnownPlace*> unnamed;
  for (const KnownPlace& place : known) {
    const auto found = positions.find(place.name);
    (found == positions.end() ? unnamed : matches.continued[found->second]).push_back(&place);
  }
  // A place also comes back under an earlier name, unless another has that name now.
  for (const KnownPlace* place : unnamed) {
    const auto name = std::ranges::find_if(place->former_names, [&](const std::string& former) {
      return positions.contains(former) && matches.continued[positions.at(former)].empty();
    });
    (name == place->former_names.end() ? matches.missing : matches.continued[positions.at(*name)])
        .push_back(place);
  }
  return matches;
}

PlaceNames names_of(std::span<const KnownPlace> known, std::span<const ConfiguredPlace> configured) {
  const Matches matches = match_places(known, configured);
  std::set<std::string> taken;
  for (const KnownPlace& place : known) taken.insert(place.first_name);
  PlaceNames names;
  for (std::size_t at = 0; at < configured.size(); ++at) {
    const ConfiguredPlace& place = configured[at];
    std::string first = place.was.empty() ? place.name : place.was;
    if (!place.was.empty()) names.renamed[place.was] = place.name;
    if (matches.continued[at].empty()) {
      while (!taken.insert(first).second) first += '#';  // No name holds that sign.
    } else {
      first = matches.continued[at].front()->first_name;
    }
    if (first != place.name) names.first_names[place.name] = first;
    for (const KnownPlace* earlier : matches.continued[at]) {
      names.renamed.emplace(earlier->name, place.name);
      for (const std::string& former : earlier->former_names) names.renamed.emplace(former, place.name);
    }
  }
  for (const ConfiguredPlace& place : configured) names.renamed.erase(place.name);
  return names;
}

std::vector<std::string> missing_place_warnings(const Matches& matches) {
  std::vector<std::string> warnings;
  for (const KnownPlace* place : matches.missing) {
    if (!place->has_data) continue;
    warnings.push_back(fmt::format(
        R"("{0}" is missing from the configuration. Its data is kept, and comes back with its name. If it has )"
        R"(a new name, add was = "{0}" there. If it is gone for good, "ratecount forget" deletes its data.)",
        place->name));
  }
  return warnings;
}

}  // namespace ratecount::history
