#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string_view>

namespace ratecount::config {

/// Reads typed or pasted TOML. Throws UserError with the file and the line.
toml::table parse_toml(std::string_view text, const std::filesystem::path& file);

}  // namespace ratecount::config
