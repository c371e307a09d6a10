#pragma once

// A site's configuration, completed from its database. Each function throws UserError.

#include <filesystem>

#include "processor/config/config.hpp"

namespace ratecount::service {

/// load_config(), with the rooms that were made on the site's page.
config::Config load_with_rooms(const std::filesystem::path& file, config::ConfigUse use,
                               config::ConfigOverrides overrides = {});

/// The same, with the names that the site's database knows its areas and groups by.
config::Config load_site(const std::filesystem::path& file, config::ConfigUse use);

/// load_site() for a running site, which knows its page's rooms itself.
config::Config reload_site(const config::Config& running);

}  // namespace ratecount::service
