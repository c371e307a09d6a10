#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <span>

#include "processor/config/sections.hpp"
#include "processor/config/spelling.hpp"
#include "processor/counting/demand.hpp"

namespace ratecount::config {
namespace {

/// Turns the groups within groups into their areas, so that nothing else needs to know of them.
class GroupResolver {
 public:
  /// The site's groups list their members as they were written, in the order of `tables`.
  GroupResolver(std::span<const TomlTable> tables, SiteSettings& site)
      : tables_(tables), site_(site), resolved_(tables.size()) {
    for (const AreaSettings& area : site.areas) areas_.emplace(area.name, &area);
    for (std::size_t at = 0; at < tables.size(); ++at) groups_.emplace(site.groups[at].name, at);
  }

  const GroupSettings& resolve(std::size_t at) {
    GroupSettings& group = site_.groups[at];
    if (resolved_[at]) return group;
    enter(at);
    std::vector<GroupSettings> members;
    members.reserve(group.areas.size());
    for (const std::string& name : group.areas) members.push_back(member(tables_[at], name));
    path_.pop_back();
    resolved_[at] = true;

    group.areas.clear();
    std::set<std::string_view> seen;
    bool overlap = false;
    for (const GroupSettings& part : members) {
      for (const std::string& area : part.areas) {
        const bool is_new = seen.insert(area).second;
        if (is_new) group.areas.push_back(area);
        overlap = overlap || !is_new;
      }
    }
    check_steps(tables_[at], group);
    if (!group.capacity && !overlap && std::ranges::any_of(members, has_own_capacity))
      group.capacity = sum_of_capacities(members);
    return group;
  }

 private:
  static bool has_own_capacity(const GroupSettings& group) { return group.capacity.has_value(); }

  void enter(std::size_t at) {
    constexpr std::size_t kDeepest = 32;
    const std::string& name = site_.groups[at].name;
    if (const auto first = std::ranges::find(path_, name); first != path_.end()) {
      tables_[at].fail("areas",
                       fmt::format(R"(the groups form a cycle: "{}" contains "{}")",
                                   fmt::join(first, path_.end(), R"(" contains ")"), name),
                       "A group cannot contain itself, so take one of them out");
    }
    if (path_.size() == kDeepest) {
      tables_[at].fail("areas", fmt::format("groups are nested more than {} deep", kDeepest),
                       "List the areas themselves");
    }
    path_.push_back(name);
  }

  /// An area is given as a group of one.
  GroupSettings member(const TomlTable& table, const std::string& name) {
    if (areas_.contains(name)) return {.areas = {name}};
    if (const auto group = groups_.find(name); group != groups_.end()) return resolve(group->second);
    std::vector<std::string_view> names;
    names.reserve(areas_.size() + groups_.size());
    for (const auto& [known, area] : areas_) names.push_back(known);
    for (const auto& [known, at] : groups_) names.push_back(known);
    table.fail("areas", fmt::format("there is no area or group \"{}\"", name), suggest(name, names));
  }

  void check_steps(const TomlTable& table, const GroupSettings& group) const {
    const std::string& first = group.areas.front();
    for (const std::string& name : group.areas) {
      if (areas_.at(name)->step == areas_.at(first)->step) continue;
      table.fail("areas", fmt::format(R"("{}" and "{}" differ in step)", name, first),
                 "Give all areas of a group the same step");
    }
  }

  std::optional<double> sum_of_capacities(std::span<const GroupSettings> members) const {
    double sum = 0;
    for (const GroupSettings& part : members) {
      const std::optional<double> capacity = counting::capacity_of(part, site_.areas);
      if (!capacity) return std::nullopt;
      sum += *capacity;
    }
    return sum;
  }

  std::span<const TomlTable> tables_;
  SiteSettings& site_;
  std::map<std::string_view, const AreaSettings*> areas_;
  std::map<std::string_view, std::size_t> groups_;
  std::vector<bool> resolved_;
  std::vector<std::string_view> path_;  ///< The groups that are being resolved, outermost first.
};

}  // namespace

GroupSettings read_group(const TomlTable& table) {
  GroupSettings group{table.name("name", "group"), table.texts("areas"),
                      table.number("capacity", kCapacityRange)};
  if (group.areas.empty()) table.fail("areas", "the group has no areas", R"(Add areas = ["a", "b"])");
  if (std::set(group.areas.begin(), group.areas.end()).size() != group.areas.size()) {
    table.fail("areas", "an area is listed twice", "List each once");
  }
  return group;
}

void resolve_groups(const std::vector<TomlTable>& tables, SiteSettings& site) {
  GroupResolver resolver(tables, site);
  for (std::size_t at = 0; at < tables.size(); ++at) resolver.resolve(at);
}

}  // namespace ratecount::config
