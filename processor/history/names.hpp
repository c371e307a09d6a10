#pragma once

// Which stored place a configured area or group is. A place is an area or a group.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "processor/counting/settings.hpp"

namespace ratecount::history {

using PlaceId = std::int64_t;

struct KnownPlace {
  PlaceId id = 0;
  std::string name;
  std::string first_name;  ///< Unique within the site, and never changed.
  std::vector<std::string> former_names;
  bool has_data = false;
};

/// An area or a group as the configuration describes it.
struct ConfiguredPlace {
  std::string name;
  std::string was;  ///< Empty unless it has been renamed.
  std::optional<double> capacity;
  std::vector<std::string> areas;  ///< Empty for an area.
  std::string sensors;             ///< Sorted, with commas between them.
  std::string boundary;            ///< As head_count_setup() gives it.
};

/// Areas, then groups.
std::vector<ConfiguredPlace> configured_places(const SiteSettings& settings);

struct Matches {
  /// For each configured place, the known ones that it continues, oldest first. There are two if it was
  /// started under its new name before `was` was added.
  std::vector<std::vector<const KnownPlace*>> continued;
  std::vector<const KnownPlace*> missing;  ///< Known places that the configuration lacks.
};

/// `known` is oldest first, and must outlive the result.
Matches match_places(std::span<const KnownPlace> known, std::span<const ConfiguredPlace> configured);

/// The names that the configured places have had, with their `was`.
PlaceNames names_of(std::span<const KnownPlace> known, std::span<const ConfiguredPlace> configured);

/// A sentence for each missing place that has data, with what to do about it.
std::vector<std::string> missing_place_warnings(const Matches& matches);

}  // namespace ratecount::history
