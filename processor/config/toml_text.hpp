#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ratecount {

/// Makes typed or pasted TOML fit for the parser: lone carriage returns become line ends, and no-break and
/// zero-width spaces outside strings become plain ones. Throws UserError beyond the limits on its size and
/// nesting, which the parser's stack depends on.
std::string prepare_toml(std::string_view text, const std::filesystem::path& file);

}  // namespace ratecount
