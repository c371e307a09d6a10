#include "common/names.hpp"

#include <fmt/format.h>

#include <array>
#include <optional>

#include "common/error.hpp"

namespace ratecount {
namespace {

/// Removes and returns the first code point; nothing if the text does not start with well-formed UTF-8.
std::optional<char32_t> take_code_point(std::string_view& text) {
  constexpr std::array<char32_t, 4> kSmallest{0, 0x80, 0x800, 0x10000};
  const auto lead = static_cast<unsigned char>(text.front());
  if ((lead >= 0x80 && lead < 0xC0) || lead >= 0xF8) return std::nullopt;
  const std::size_t trailing = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : lead >= 0xC0 ? 1 : 0;
  if (text.size() <= trailing) return std::nullopt;
  char32_t point = trailing == 0 ? lead : lead & (0x3FU >> trailing);
  for (const char next : text.substr(1, trailing)) {
    const auto byte = static_cast<unsigned char>(next);
    if ((byte & 0xC0U) != 0x80) return std::nullopt;
    point = point << 6U | (byte & 0x3FU);
  }
  text.remove_prefix(trailing + 1);
  if (point < kSmallest[trailing] || point > 0x10FFFF || (point >= 0xD800 && point < 0xE000)) return {};
  return point;
}

/// Brokers disconnect a client whose topic holds a control character or a non-character.
bool is_allowed_in_name(char32_t point) {
  const bool control = point < 0x20 || (point >= 0x7F && point < 0xA0);
  const bool non_character = (point >= 0xFDD0 && point <= 0xFDEF) || (point & 0xFFFEU) == 0xFFFE;
  return !control && !non_character && point != '/' && point != '+' && point != '#' && point != '\\';
}

}  // namespace

bool is_valid_name(std::string_view name) {
  if (name.empty() || name.size() > kMaxNameBytes || name.front() == ' ' || name.back() == ' ') return false;
  while (!name.empty()) {
    const auto point = take_code_point(name);
    if (!point || !is_allowed_in_name(*point)) return false;
  }
  return true;
}

void check_name(std::string_view what, std::string_view name) {
  if (is_valid_name(name)) return;
  throw UserError(fmt::format("the {} name \"{}\" cannot be used in MQTT topics and InfluxDB", what, name),
                  fmt::format("Use 1 to {} bytes of UTF-8 without / + # \\, control characters or a space "
                              "at either end",
                              kMaxNameBytes));
}

}  // namespace ratecount
