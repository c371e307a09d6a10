#include <fmt/format.h>

#include <map>
#include <set>

#include "processor/config/sections.hpp"
#include "processor/config/spelling.hpp"
#include "processor/counting/site.hpp"

namespace ratecount::config {
namespace {

/// Finds the areas that other sections name.
class AreaDirectory {
 public:
  explicit AreaDirectory(const std::vector<AreaSettings>& areas) {
    for (const AreaSettings& area : areas) areas_.emplace(area.name, &area);
  }

  const AreaSettings& find(const TomlTable& table, std::string_view key, const std::string& name) const {
    if (const auto found = areas_.find(name); found != areas_.end()) return *found->second;
    std::vector<std::string_view> names;
    names.reserve(areas_.size());
    for (const auto& [known, area] : areas_) names.push_back(known);
    table.fail(key, fmt::format("there is no area \"{}\"", name), suggest(name, names));
  }

 private:
  std::map<std::string_view, const AreaSettings*> areas_;
};

void claim_name(const TomlTable& table, const std::string& name, std::set<std::string>& taken) {
  if (taken.insert(name).second) return;
  table.fail("name", fmt::format("the name \"{}\" is used twice", name), "Give each its own name");
}

/// Call it once every current name is taken.
std::string read_former_name(const TomlTable& table, std::set<std::string>& taken) {
  if (!table.has("was")) return {};
  std::string name = table.name("was", "former place");
  if (taken.insert(name).second) return name;
  table.fail("was", fmt::format("\"{}\" is still in use, as a name or in another \"was\"", name),
             "Start once with the new name alone. Then remove \"was\", which frees the old name");
}

void check_references(const TomlTable& table, const AreaSettings& area, const AreaDirectory& areas) {
  for (const std::string& name : area.boundary.adjoins) {
    const AreaSettings& other = areas.find(table, "adjoins", name);
    if (&other == &area) table.fail("adjoins", "an area cannot adjoin itself", "Name its neighbours");
    if (area.sensors.empty() || other.sensors.empty()) {
      table.fail("adjoins", "adjoining areas are told apart by their sensors", "List the sensors of both");
    }
  }
  if (area.ratio_from.empty()) return;
  const AreaSettings& region = areas.find(table, "ratio_from", area.ratio_from);
  if (!region.camera) {
    table.fail("ratio_from", fmt::format("the area \"{}\" has no camera", region.name),
               "Give it an [area.camera] table with a topic");
  }
  if (region.estimator != area.estimator) {
    table.fail("ratio_from", "a ratio holds for one estimator only", "Use the same estimator in both areas");
  }
}

void read_public(const std::vector<TomlTable>& places, Config& config) {
  for (const TomlTable& table : places) {
    if (table.flag("public").value_or(false)) config.public_places.push_back(table.name("name", "place"));
  }
}

void read_sensors(const TomlTable& top, SiteSettings& site) {
  std::set<std::string> listed;
  bool takes_all = false;
  for (const AreaSettings& area : site.areas) {
    listed.insert(area.sensors.begin(), area.sensors.end());
    takes_all = takes_all || area.sensors.empty();
  }
  if (listed.size() > Site::kMaxSensors) {
    top.fail("area", fmt::format("the site has more than {} sensors", Site::kMaxSensors),
             "Split it into sites");
  }
  std::set<std::string> taken;
  for (const TomlTable& table : top.tables("sensor", {"name", "offset"})) {
    const std::string name = table.name("name", "sensor");
    claim_name(table, name, taken);
    if (!takes_all && !listed.contains(name)) {
      table.fail("name", fmt::format("no area has the sensor \"{}\"", name),
                 suggest(name, {listed.begin(), listed.end()}));
    }
    site.sensor_offsets[name] = table.number("offset", {-60, 60}).value_or(0);
  }
}

}  // namespace

void read_places(const TomlTable& top, const ConfigOverrides& overrides, Config& config) {
  // clang-format off
  const std::vector<TomlTable> tables = top.tables("area", {
      "name", "was", "sensors", "window", "step", "target_error", "max_window", "estimator", "calibration", "learn",
      "min_signal", "signal_softness", "geofence", "adjoins",
      "ratio", "ratio_error", "ratio_from", "camera", "occupied_on", "occupied_off", "occupied_hold",
      "capacity", "floor_area", "litres_per_person", "litres_per_square_metre", "bacnet_base", "public",
      "exclude_fixed", "fixed_after", "burst_span", "clock_tolerance", "longest_interval",
      "interval_history", "min_intervals", "prior_interval", "prior_deviation", "opening_hours"});
  // clang-format on
  SiteSettings& site = config.counting;
  std::set<std::string> taken;
  for (const TomlTable& table : tables) {
    site.areas.push_back(read_area(table, overrides, config.warnings));
    claim_name(table, site.areas.back().name, taken);
  }
  // With an admin token the page makes the rooms. Files cannot wait for that.
  if (tables.empty() && (config.use == ConfigUse::files || !has_admin_token(top))) {
    const toml::table only_a_name{{"name", "all"}};
    site.areas.push_back(read_area(TomlTable(only_a_name, config.file, "", {}), overrides, config.warnings));
    taken.insert(site.areas.back().name);
  }

  const AreaDirectory areas(site.areas);
  for (std::size_t place = 0; place < tables.size(); ++place)
    check_references(tables[place], site.areas[place], areas);
  const std::vector<TomlTable> groups =
      top.tables("group", {"name", "was", "areas", "capacity", "bacnet_base", "public", "opening_hours"});
  for (const TomlTable& table : groups) {
    site.groups.push_back(read_group(table));
    claim_name(table, site.groups.back().name, taken);
  }
  resolve_groups(groups, site);
  for (std::size_t at = 0; at < tables.size(); ++at) site.areas[at].was = read_former_name(tables[at], taken);
  for (std::size_t at = 0; at < groups.size(); ++at)
    site.groups[at].was = read_former_name(groups[at], taken);
  read_public(tables, config);
  read_public(groups, config);
  read_sensors(top, site);
}

}  // namespace ratecount::config
