#pragma once

// What the commands do with a site's stored data. Each throws UserError.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "processor/config/config.hpp"
#include "processor/history/store/forgetting.hpp"

namespace ratecount::service {

/// What `check` has to say about the stored data, such as the places that the configuration lacks.
std::vector<std::string> stored_data_warnings(const config::Config& config);

/// Writes a verified copy of the site's database, also while the service runs.
void back_up(const config::Config& config, const std::filesystem::path& copy);

/// Deletes a span of a place's data, or without one the whole place. The service must not be running.
history::Forgotten forget(const config::Config& config, const std::string& place,
                          const std::optional<history::SpanToForget>& span, Time now);

}  // namespace ratecount::service
