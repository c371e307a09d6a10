#include "common/names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "common/encoding.hpp"
#include "common/error.hpp"

namespace ratecount {
namespace {

/// Brokers disconnect a client whose topic holds a control character or a non-character.
bool is_allowed_in_name(char32_t point) {
  const bool control = point < 0x20 || (point >= 0x7F && point < 0xA0);
  const bool non_character =
      (point >= 0xFDD0 && point <= 0xFDEF) || (point & 0xFFFEU) == 0xFFFE || point > 0x10FFFF;
  return !control && !non_character && point != '/' && point != '+' && point != '#' && point != '\\';
}

}  // namespace

bool is_valid_name(std::string_view name) {
  if (name.empty() || name.size() > kMaxNameBytes || name.front() == ' ' || name.back() == ' ') return false;
  const std::optional<std::wstring> points = code_points(name);
  return points && std::ranges::all_of(*points, is_allowed_in_name);
}

void check_name(std::string_view what, std::string_view name) {
  if (is_valid_name(name)) return;
  throw UserError(fmt::format("the {} name \"{}\" cannot be used in MQTT topics and InfluxDB", what, name),
                  fmt::format("Use 1 to {} bytes of UTF-8 without / + # \\, control characters or a space "
                              "at either end",
                              kMaxNameBytes));
}

}  // namespace ratecount
