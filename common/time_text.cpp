#include "common/time_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <ctime>

#include "common/error.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;

struct DurationUnit {
  std::string_view name;
  Duration length;
};

/// Longest name first, so that "ms" is not read as "m".
constexpr std::array<DurationUnit, 6> kDurationUnits{
    {{"min", 1min}, {"ms", 1ms}, {"d", 24h}, {"h", 1h}, {"m", 1min}, {"s", 1s}}};

void skip_spaces(std::string_view& text) {
  text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
}

}  // namespace

Duration parse_duration(std::string_view text) {
  const auto refuse = [text] {
    return UserError(fmt::format("\"{}\" is not a duration", text),
                     "Write a number and a unit (ms, s, m, h or d), such as 90s, 15m or 1h30m");
  };
  double seconds = 0;
  std::string_view rest = text;
  do {
    double amount = 0;
    const auto [next, error] =
        std::from_chars(rest.data(), rest.data() + rest.size(), amount, std::chars_format::fixed);
    if (error != std::errc{} || !(amount >= 0)) throw refuse();
    rest.remove_prefix(static_cast<std::size_t>(next - rest.data()));
    skip_spaces(rest);
    const auto* unit = std::ranges::find_if(
        kDurationUnits, [rest](const DurationUnit& candidate) { return rest.starts_with(candidate.name); });
    if (unit == kDurationUnits.end()) throw refuse();
    rest.remove_prefix(unit->name.size());
    skip_spaces(rest);
    seconds += amount * to_seconds(unit->length);
  } while (!rest.empty());
  if (seconds > to_seconds(std::chrono::years{10})) {
    throw UserError(fmt::format("the duration \"{}\" is too long", text), "Use ten years or less");
  }
  return from_seconds(seconds);
}

Duration parse_time_of_day(std::string_view text) {
  const auto number = [](std::string_view digits, unsigned limit) {
    unsigned value = limit;
    const bool whole = std::from_chars(digits.begin(), digits.end(), value).ptr == digits.end();
    return whole && value < limit ? static_cast<int>(value) : -1;
  };
  const std::size_t colon = text.find(':');
  const int hours = number(text.substr(0, colon), 24);
  const int minutes = colon == std::string_view::npos ? -1 : number(text.substr(colon + 1), 60);
  if (hours < 0 || minutes < 0) {
    throw UserError(fmt::format("\"{}\" is not a time of day", text),
                    "Write it as HH:MM in UTC, such as 03:00");
  }
  return std::chrono::hours{hours} + std::chrono::minutes{minutes};
}

std::optional<Time> parse_time(std::string text) {
  if (const std::size_t point = text.find('.'); point != std::string::npos) {
    text.erase(point, text.find_first_not_of("0123456789", point + 1) - point);
  }
  std::tm parts{};
  if (strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S%z", &parts) != text.c_str() + text.size()) return {};
  using namespace std::chrono;
  const year_month_day date = year{parts.tm_year + 1900} / (parts.tm_mon + 1) / parts.tm_mday;
  if (!date.ok()) return std::nullopt;
  return sys_days{date} + hours{parts.tm_hour} + minutes{parts.tm_min} +
         seconds{parts.tm_sec - parts.tm_gmtoff};
}

std::string format_duration(Duration duration) {
  if (duration < 0s) return "-" + format_duration(-duration);
  std::string text;
  for (const auto& [name, length] :
       {DurationUnit{"d", 24h}, {"h", 1h}, {"m", 1min}, {"s", 1s}, {"ms", 1ms}}) {
    if (duration >= length) text += fmt::format("{}{}", duration / length, name);
    duration %= length;
  }
  return text.empty() ? "0s" : text;
}

std::string format_time(Time time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date{day};
  const std::chrono::hh_mm_ss clock{std::chrono::floor<std::chrono::seconds>(time - day)};
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}Z", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()),
                     clock.hours().count(), clock.minutes().count(), clock.seconds().count());
}

}  // namespace ratecount
