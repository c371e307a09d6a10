#pragma once

// The areas and groups that a site has had: their names, and their settings by date.

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "processor/history/names.hpp"
#include "processor/history/store/database.hpp"

namespace ratecount::history {

/// By its current name.
std::optional<PlaceId> find_place(Database& database, std::string_view name);
/// Any name but a former one is returned as it is.
std::string current_name(Database& database, const std::string& name);
/// Oldest first.
std::vector<KnownPlace> known_places(Database& database);

/// Adds a place that is not configured.
PlaceId add_place(Database& database, std::string_view name, std::string_view first_name, bool group);

/// Makes the stored places follow the configuration from `now` on. A missing one keeps its data.
void adopt_places(Database& database, std::span<const ConfiguredPlace> configured, Time now);

/// names_of() for the stored places. Throws UserError if a `was` would join two that were counted side by
/// side.
PlaceNames stored_names(Database& database, std::span<const ConfiguredPlace> configured);

struct Setup {
  Time since;
  std::optional<double> capacity;
  std::vector<PlaceId> areas;  ///< Of a group, in order.
};

/// Oldest first. The first capacity that was set also applies to the setups before it.
std::vector<Setup> setups_of(Database& database, PlaceId place);
/// The first setup also applies to earlier times. Null if there is none.
const Setup* setup_at(std::span<const Setup> setups, Time time);

/// When the area's sensors or its boundary last changed; 1970 if they never have.
Time last_rewiring(Database& database, PlaceId area);

/// Without a place, it concerns the site.
void add_event(Database& database, Time time, std::optional<PlaceId> place, std::string_view text);

}  // namespace ratecount::history
