#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sniffer/decode/probe.hpp"

namespace ratecount::tools {

constexpr bool is_ascii_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_ascii_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_ascii_digit);
}

std::string ascii_lower(std::string_view text);

/// Without white space at either end, no-break spaces and stray byte-order marks included.
std::string_view trim_cell(std::string_view text);

/// The place of `word` in a list of words with single spaces between them.
std::optional<std::size_t> place_in(std::string_view list, std::string_view word);
inline bool is_one_of(std::string_view list, std::string_view word) {
  return place_in(list, word).has_value();
}

/// The text in lower case, without anything but its letters and digits.
std::string letters_and_digits(std::string_view text);

/// Reads "1 234,5", "1,234.5" or "1.2e3". A lone mark is a decimal mark. Always finite.
std::optional<double> number_in_cell(std::string_view text);

/// A whole address: bare, with colons or hyphens, or in fours between dots.
std::optional<sniffer::MacAddress> address_in_cell(std::string_view text);

/// A cell for a message: quoted and cut short, or withheld if it may hold an address.
std::string quote_cell(std::string_view text);

/// "a, b and c"
std::string in_words(const std::vector<std::string>& items);

}  // namespace ratecount::tools
