#include "processor/history/reports/time_zone.hpp"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/time/time.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <map>

#include "common/error.hpp"

namespace ratecount::history {
namespace {

namespace fs = std::filesystem;

fs::path zone_folder() {
  const char* chosen = std::getenv("TZDIR");
  return chosen != nullptr && *chosen != 0 ? chosen : "/usr/share/zoneinfo";
}

/// The name as the zone data spells it; empty if it has no such entry.
fs::path spelling_of(const fs::path& name) {
  fs::path found;
  for (const fs::path& part : name) {
    std::error_code missing;
    const auto is_part = [&](const fs::directory_entry& entry) {
      return absl::EqualsIgnoreCase(entry.path().filename().string(), part.string());
    };
    const auto entry = std::find_if(fs::directory_iterator(zone_folder() / found, missing), {}, is_part);
    if (entry == fs::directory_iterator()) return {};
    found /= entry->path().filename();
  }
  return found;
}

std::string machine_zone_name() {
  if (const char* chosen = std::getenv("TZ")) return *chosen == 0 ? "UTC" : chosen + (*chosen == ':' ? 1 : 0);
  constexpr std::string_view kFolder = "zoneinfo/";
  std::error_code no_link;
  const std::string target = fs::read_symlink("/etc/localtime", no_link);
  const std::size_t folder = target.find(kFolder);
  return folder == std::string::npos ? "local" : target.substr(folder + kFolder.size());
}

std::time_t whole_seconds(Time time) {
  return static_cast<std::time_t>(std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count());
}

std::string offset_name(Duration offset) {
  if (offset == Duration{}) return "UTC";
  const auto minutes = std::chrono::abs(offset) / std::chrono::minutes{1};
  return fmt::format("{}{:02}:{:02}", offset < Duration{} ? '-' : '+', minutes / 60, minutes % 60);
}

}  // namespace

std::optional<Duration> read_utc_offset(std::string_view text) {
  // CST, IST, BST and PST each name zones on several continents.
  static const std::map<std::string_view, int> hours_ahead{
      {"z", 0},    {"utc", 0},  {"gmt", 0},   {"wet", 0},   {"cet", 1},   {"west", 1},  {"cest", 2},
      {"eet", 2},  {"sast", 2}, {"eest", 3},  {"msk", 3},   {"hkt", 8},   {"sgt", 8},   {"awst", 8},
      {"jst", 9},  {"kst", 9},  {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13}, {"edt", -4},
      {"est", -5}, {"mdt", -6}, {"mst", -7},  {"pdt", -7}};
  std::string rest = absl::AsciiStrToLower(std::string(text));
  if (hours_ahead.contains(rest)) return std::chrono::hours{hours_ahead.at(rest)};
  if (rest.starts_with("utc") || rest.starts_with("gmt")) rest.erase(0, 3);
  if (!rest.starts_with('+') && !rest.starts_with('-')) return {};
  std::string digits = rest.substr(1);
  if (digits.size() >= 4 && digits[digits.size() - 3] == ':') digits.erase(digits.size() - 3, 1);
  if (digits.empty() || digits.size() > 4 || digits.find_first_not_of("0123456789") != std::string::npos)
    return {};
  const int value = std::stoi(digits) * (digits.size() <= 2 ? 100 : 1);
  if (value > 1400 || value % 100 >= 60) return {};
  const Duration offset = std::chrono::hours{value / 100} + std::chrono::minutes{value % 100};
  return rest.starts_with('-') ? -offset : offset;
}

TimeZone TimeZone::named(const std::string& name) {
  // Whoever names one of these as a zone means its summer time too. Newer zone data has only the cities.
  static const std::map<std::string_view, std::string_view> cities{
      {"CET", "Europe/Brussels"}, {"EET", "Europe/Athens"}, {"WET", "Europe/Lisbon"}};
  const std::string capitals = absl::AsciiStrToUpper(name);
  if (capitals == "LOCAL") return of_machine();
  const bool seasonal = cities.contains(capitals);
  if (const auto offset = read_utc_offset(name); offset && !seasonal) {
    return {offset_name(*offset), [offset](Time /*time*/) { return Setting{*offset}; }};
  }
  // Abseil also follows the rule at the end of a zone's file, which gives all years after its last entry.
  const fs::path file = spelling_of(seasonal ? cities.at(capitals) : name);
  absl::TimeZone zone;
  if (file.empty() || !absl::LoadTimeZone((zone_folder() / file).string(), &zone)) {
    throw UserError(
        fmt::format("the time zone \"{}\" is not in the system's zone data", name),
        "Give a name such as Europe/Prague, an offset such as +01:00, UTC or local. Names need the "
        "package tzdata, and older ones such as US/Eastern may need tzdata-legacy");
  }
  return {seasonal ? capitals : file.string(), [zone](Time time) {
            const absl::TimeZone::CivilInfo shown = zone.At(absl::FromTimeT(whole_seconds(time)));
            return Setting{std::chrono::seconds{shown.offset}, shown.zone_abbr};
          }};
}

TimeZone TimeZone::of_machine() {
  // The C library also understands a rule in TZ, and an /etc/localtime that is a copy, as in containers.
  tzset();
  return {machine_zone_name(), [](Time time) {
            const std::time_t seconds = whole_seconds(time);
            std::tm parts{.tm_zone = ""};
            localtime_r(&seconds, &parts);
            return Setting{std::chrono::seconds{parts.tm_gmtoff}, parts.tm_zone};
          }};
}

std::vector<Time> TimeZone::moments(LocalTime shown) const {
  const Time as_utc{shown.time_since_epoch()};
  const Duration before = clocks_(as_utc - std::chrono::days{1}).offset;
  const Duration after = clocks_(as_utc + std::chrono::days{1}).offset;
  if (before == after) return {as_utc - before};
  std::vector<Time> found;
  for (const Duration offset : {before, after}) {
    if (clocks_(as_utc - offset).offset == offset) found.push_back(as_utc - offset);
  }
  return found;
}

Time TimeZone::start_of(LocalDate date) const {
  for (LocalTime shown = date;; shown += std::chrono::minutes{15}) {
    if (const std::vector<Time> found = moments(shown); !found.empty()) return found.front();
  }
}

}  // namespace ratecount::history
