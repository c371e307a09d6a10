#pragma once

#include <boost/regex.hpp>
#include <optional>
#include <string_view>

namespace ratecount::tools {

using Pattern = boost::regex;

/// The groups of a pattern that fits the whole text. No number, time, hash or heading is long, so a long text
/// fits nothing.
inline std::optional<boost::cmatch> match(std::string_view text, const Pattern& pattern) {
  constexpr std::size_t kLongest = 200;
  boost::cmatch groups;
  if (text.size() > kLongest || !boost::regex_match(text.data(), text.data() + text.size(), groups, pattern))
    return {};
  return groups;
}

}  // namespace ratecount::tools
