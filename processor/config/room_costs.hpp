#pragma once

#include <span>
#include <string>
#include <vector>

#include "processor/config/config.hpp"
#include "processor/counting/health.hpp"
#include "processor/history/names.hpp"

namespace ratecount::config {

/// What someone should know before a site goes from one configuration to the next, in whole sentences.
/// `known` are the places of its database.
std::vector<std::string> costs_of_change(const Config& before, const Config& after,
                                         std::span<const history::KnownPlace> known,
                                         std::span<const SensorHealth> sensors);

}  // namespace ratecount::config
