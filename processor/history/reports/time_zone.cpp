#include "processor/history/reports/time_zone.hpp"

#include <date/tz.h>
#include <fmt/format.h>
#include <strings.h>

#include <cstdlib>
#include <ctime>
#include <stdexcept>

#include "common/error.hpp"

namespace ratecount::history {
namespace {

/// Null if there is no such zone, or no zone data.
const date::time_zone* zone_called(const std::string& name) {
  try {
    for (const date::time_zone& zone : date::get_tzdb().zones) {
      if (zone.name().size() == name.size() && strcasecmp(zone.name().c_str(), name.c_str()) == 0) {
        return &zone;
      }
    }
    return nullptr;
  } catch (const std::runtime_error&) {
    return nullptr;
  }
}

std::string machine_zone_name() {
  if (const char* chosen = std::getenv("TZ")) return *chosen == 0 ? "UTC" : chosen + (*chosen == ':' ? 1 : 0);
  try {
    return date::current_zone()->name();
  } catch (const std::runtime_error&) {
    return "local";
  }
}

}  // namespace

TimeZone TimeZone::named(const std::string& name) {
  if (name == "UTC") return {};
  const date::time_zone* zone = zone_called(name);
  if (zone == nullptr) {
    throw UserError(fmt::format("the time zone \"{}\" is not in the system's zone data", name),
                    R"(Give a name such as "Europe/Prague" or "UTC", and check that tzdata is installed)");
  }
  return {zone->name(), [zone](Time time) -> Duration { return zone->get_info(time).offset; }};
}

TimeZone TimeZone::of_machine() {
  // The C library also understands a rule in TZ, and an /etc/localtime that is a copy, as in containers.
  tzset();
  return {machine_zone_name(), [](Time time) -> Duration {
            const auto seconds = static_cast<std::time_t>(
                std::chrono::floor<std::chrono::seconds>(time).time_since_epoch().count());
            std::tm parts{};
            localtime_r(&seconds, &parts);
            return std::chrono::seconds{parts.tm_gmtoff};
          }};
}

std::vector<Time> TimeZone::moments(LocalTime shown) const {
  const Time as_utc{shown.time_since_epoch()};
  const Duration before = offset_(as_utc - std::chrono::days{1});
  const Duration after = offset_(as_utc + std::chrono::days{1});
  if (before == after) return {as_utc - before};
  std::vector<Time> found;
  for (const Duration offset : {before, after}) {
    if (offset_(as_utc - offset) == offset) found.push_back(as_utc - offset);
  }
  return found;
}

Time TimeZone::start_of(LocalDate date) const {
  for (LocalTime shown = date;; shown += std::chrono::minutes{15}) {
    if (const std::vector<Time> found = moments(shown); !found.empty()) return found.front();
  }
}

}  // namespace ratecount::history
