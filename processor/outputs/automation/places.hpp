#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "processor/counting/settings.hpp"

namespace ratecount::outputs {

/// What the configuration determines about the results of a place, which is an area or a group.
struct PlaceFacts {
  Duration step{};
  bool has_capacity = false;
  /// The ventilation of the empty place, in litres per second; nothing where no rate is set.
  std::optional<double> least_ventilation;
};

PlaceFacts facts_of(const AreaSettings& area);
PlaceFacts facts_of(const GroupSettings& group, const SiteSettings& site);

/// Nothing if no area or group has the name.
std::optional<PlaceFacts> find_place_facts(std::string_view name, const SiteSettings& site);

}  // namespace ratecount::outputs
