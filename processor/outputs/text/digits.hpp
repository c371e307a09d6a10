#pragma once

#include <charconv>
#include <concepts>
#include <optional>
#include <string_view>

namespace ratecount::outputs {

/// Nothing unless all of the text is digits, and their number fits the type.
template <std::unsigned_integral Number>
std::optional<Number> read_digits(std::string_view text) {
  Number number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc{} && end == text.end() ? std::optional(number) : std::nullopt;
}

}  // namespace ratecount::outputs
