#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ratecount::config {

/// Cleans typed or pasted TOML for the parser: lone carriage returns become line ends, and no-break and
/// zero-width spaces outside strings become plain ones. Throws UserError if the text is too large or too
/// deeply nested, which could overflow the parser's stack.
std::string prepare_toml(std::string_view text, const std::filesystem::path& file);

}  // namespace ratecount::config
