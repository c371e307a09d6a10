#include "processor/tools/tables/cells.hpp"

#include <array>
#include <charconv>
#include <cmath>

#include "common/encoding.hpp"
#include "processor/tools/tables/pattern.hpp"
#include "sniffer/decode/address_text.hpp"

namespace ratecount::tools {
namespace {

using namespace std::string_view_literals;

/// With the no-break space, its narrow form, the zero-width space and the byte-order mark.
constexpr std::array kCellBlanks{" "sv,      "\t"sv,     "\r"sv,     "\n"sv,    "\x1A"sv,
                                 "\u00A0"sv, "\u202F"sv, "\u200B"sv, "\uFEFF"sv};

/// "00:00:5e:00:53:01", which nearly every log has, without the cost of parse_address().
std::optional<sniffer::MacAddress> usual_address(std::string_view text) {
  sniffer::MacAddress address{};
  if (text.size() != 3 * address.size() - 1) return {};
  for (std::size_t at = 0; at < address.size(); ++at) {
    if (at > 0 && text[3 * at - 1] != ':') return {};
    if (!sniffer::parse_hex(text.substr(3 * at, 2), {&address[at], 1})) return {};
  }
  return address;
}

std::optional<double> whole_text_as_double(std::string_view text) {
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return {};
  return value;
}

}  // namespace

std::string ascii_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string letters_and_digits(std::string_view text) {
  std::string kept = ascii_lower(text);
  std::erase_if(kept, [](char c) { return !is_ascii_letter(c) && !is_ascii_digit(c); });
  return kept;
}

std::string_view trim_cell(std::string_view text) {
  const auto visible = [](char c) { return c > ' ' && c < '\x7F'; };
  for (std::size_t before = 0; !text.empty() && before != text.size();) {
    if (visible(text.front()) && visible(text.back())) break;
    before = text.size();
    for (const std::string_view blank : kCellBlanks) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

std::optional<std::size_t> place_in(std::string_view list, std::string_view word) {
  for (std::size_t place = 0; !list.empty(); ++place) {
    const std::string_view entry = list.substr(0, list.find(' '));
    if (entry == word) return place;
    list.remove_prefix(std::min(list.size(), entry.size() + 1));
  }
  return {};
}

std::optional<double> number_in_cell(std::string_view text) {
  if (const std::optional<double> number = whole_text_as_double(text)) return number;
  // The parts are a sign, which may be the minus of typesetters; the digits, with one kind of mark between
  // all their thousands; the decimals, after another mark; and an exponent.
  static const Pattern kNumber(R"((?:\+|(-|\xE2\x88\x92))?)"
                               R"((\d*|\d{1,3}([,.' ]|’|\xC2\xA0|\xE2\x80\xAF)\d{3}(?:\3\d{3})*(?!\3)))"
                               R"((?:[.,](\d+))?([eE][-+]?\d+)?)");
  const auto parts = match(text, kNumber);
  if (!parts) return {};
  return whole_text_as_double(((*parts)[1].matched ? "-" : "") + letters_and_digits(parts->str(2)) + '.' +
                              parts->str(4) + parts->str(5));
}

std::optional<sniffer::MacAddress> address_in_cell(std::string_view text) {
  if (const auto address = usual_address(text)) return address;
  // parse_address() alone would also take a time such as 1710420847.53 or 14-03-24 12:54:08.
  const bool dotted = text.find('.') != std::string_view::npos;
  if (text.find(' ') != std::string_view::npos || (dotted && text.size() != 14)) return {};
  return sniffer::parse_address(text);
}

std::string quote_cell(std::string_view text) {
  constexpr std::size_t kLongest = 48;
  for (std::size_t at = 0; at < std::min(text.size(), kLongest); ++at) {
    for (const std::size_t size : {12U, 14U, 17U}) {
      if (address_in_cell(text.substr(at, size))) return "the value";
    }
  }
  std::string shown(text.substr(0, kLongest));
  const bool is_utf8 = code_points(text).has_value();
  // The cut may have split a character.
  while (is_utf8 && !code_points(shown)) shown.pop_back();
  std::ranges::replace_if(
      shown, [&](unsigned char c) { return c < ' ' || c == 0x7F || (c > 0x7F && !is_utf8); }, '?');
  return '"' + shown + (text.size() > kLongest ? "...\"" : "\"") + (is_utf8 ? "" : " (not saved as UTF-8)");
}

std::string in_words(const std::vector<std::string>& items) {
  std::string text;
  for (const std::string& item : items)
    text += (text.empty() ? "" : &item == &items.back() ? " and " : ", ") + item;
  return text;
}

}  // namespace ratecount::tools
