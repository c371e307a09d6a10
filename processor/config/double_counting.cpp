#include "processor/config/double_counting.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

namespace ratecount::config {
namespace {

/// Adjoining areas, and areas with a geofence each, share out what a sensor hears.
bool are_told_apart(const AreaSettings& one, const AreaSettings& other) {
  return std::ranges::count(one.boundary.adjoins, other.name) > 0 ||
         std::ranges::count(other.boundary.adjoins, one.name) > 0 ||
         (one.boundary.geofence && other.boundary.geofence);
}

/// Words for what both areas listen to; empty if there is nothing.
std::string shared_sensors(const AreaSettings& one, const AreaSettings& other) {
  if (one.sensors.empty() && other.sensors.empty()) return "every sensor";
  std::set<std::string_view> shared;
  for (const std::string& sensor : one.sensors.empty() ? other.sensors : one.sensors) {
    if (other.sensors.empty() || std::ranges::count(other.sensors, sensor) > 0) shared.insert(sensor);
  }
  if (shared.empty()) return {};
  return fmt::format(R"(the sensor{} "{}")", shared.size() > 1 ? "s" : "", fmt::join(shared, R"(", ")"));
}

}  // namespace

std::vector<std::string> double_counting_warnings(const SiteSettings& site) {
  std::map<std::string_view, const AreaSettings*> areas;
  for (const AreaSettings& area : site.areas) areas.emplace(area.name, &area);
  std::vector<std::string> warnings;
  for (const GroupSettings& group : site.groups) {
    std::vector<const AreaSettings*> earlier;
    for (const std::string& name : group.areas) {
      const AreaSettings& area = *areas.at(name);
      for (const AreaSettings* other : earlier) {
        const std::string shared = shared_sensors(*other, area);
        if (shared.empty() || are_told_apart(*other, area)) continue;
        warnings.push_back(fmt::format(
            R"(the group "{}" counts the same people twice, because "{}" and "{}" both use {}. Give each )"
            R"(area its own sensors, let one name the other in "adjoins", or take one out of the group.)",
            group.name, other->name, name, shared));
        break;
      }
      earlier.push_back(&area);
    }
  }
  return warnings;
}

}  // namespace ratecount::config
