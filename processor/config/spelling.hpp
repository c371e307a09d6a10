#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ratecount::config {

/// The remedy for a word that is none of the choices. It names the nearest, and lists them unless that is
/// close.
std::string suggest(std::string_view word, const std::vector<std::string_view>& choices);

}  // namespace ratecount::config
