#include <algorithm>
#include <set>

#include "processor/config/sections.hpp"

namespace ratecount::config {
namespace {

using history::OpeningHours;

std::optional<OpeningHours> written_hours(const TomlTable& table) {
  std::optional<OpeningHours> hours;
  if (const auto text = table.text("opening_hours")) table.at("opening_hours", [&] { hours.emplace(*text); });
  return hours;
}

/// A group that has opening hours of its own.
struct GroupWithHours {
  std::set<std::string_view> areas;
  OpeningHours hours;
};

/// Those of the smallest group that holds all the areas, and of the first among equals.
std::optional<OpeningHours> inherited_hours(const std::vector<std::string>& areas,
                                            const std::vector<GroupWithHours>& groups) {
  const GroupWithHours* smallest = nullptr;
  for (const GroupWithHours& group : groups) {
    if (smallest != nullptr && group.areas.size() >= smallest->areas.size()) continue;
    if (std::ranges::all_of(areas, [&group](const std::string& area) { return group.areas.contains(area); }))
      smallest = &group;
  }
  return smallest != nullptr ? std::optional(smallest->hours) : std::nullopt;
}

/// Whenever one of the areas is open. Nothing if one of them always is.
std::optional<OpeningHours> hours_of_any(const std::vector<std::string>& areas,
                                         const history::OpeningHoursByPlace& known) {
  std::optional<OpeningHours> hours;
  for (const std::string& area : areas) {
    const auto found = known.find(area);
    if (found == known.end()) return std::nullopt;
    if (!hours) hours = found->second;
    hours->add(found->second);
  }
  return hours;
}

}  // namespace

void read_opening_hours(const TomlTable& top, Config& config) {
  history::OpeningHoursByPlace& known = config.opening_hours;
  const std::optional<OpeningHours> of_site = written_hours(top);
  for (const std::string_view kind : {"area", "group"}) {
    for (const TomlTable& table : top.tables(kind, {})) {
      if (const auto hours = written_hours(table)) known.emplace(table.name("name", kind), *hours);
    }
  }
  std::vector<GroupWithHours> groups;
  for (const GroupSettings& group : config.counting.groups) {
    if (const auto own = known.find(group.name); own != known.end())
      groups.push_back({{group.areas.begin(), group.areas.end()}, own->second});
  }

  const auto fill_in = [&](const std::string& name, const std::vector<std::string>& areas) {
    std::optional<OpeningHours> hours = inherited_hours(areas, groups);
    if (!hours) hours = of_site ? of_site : hours_of_any(areas, known);
    if (hours) known.try_emplace(name, *hours);
  };
  for (const AreaSettings& area : config.counting.areas) fill_in(area.name, {area.name});
  for (const GroupSettings& group : config.counting.groups) fill_in(group.name, group.areas);
}

}  // namespace ratecount::config
