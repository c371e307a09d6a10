#pragma once

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount::history {

/// What a clock on the wall shows.
using LocalTime = std::chrono::local_time<Duration>;
using LocalDate = std::chrono::local_days;

/// Reads "+01:00", "-0530", "UTC+1", "Z" or an abbreviation that has one meaning, such as "CEST".
std::optional<Duration> read_utc_offset(std::string_view text);

/// Converts between moments and a site's local time.
class TimeZone {
 public:
  /// UTC.
  TimeZone() = default;
  /// The one reader of zones. It takes a name of the system's zone data such as "Europe/Prague", an offset
  /// that read_utc_offset() knows, or "local", in any letter case. Throws UserError.
  static TimeZone named(const std::string& name);
  /// The zone that TZ or /etc/localtime sets. Its name is "local" if the system does not give one.
  static TimeZone of_machine();

  const std::string& name() const { return name_; }

  LocalTime local(Time time) const { return LocalTime{time.time_since_epoch() + clocks_(time).offset}; }
  LocalDate date(Time time) const { return std::chrono::floor<std::chrono::days>(local(time)); }
  /// Such as "CEST". Empty for a fixed offset.
  std::string abbreviation(Time time) const { return clocks_(time).abbreviation; }
  /// When the clocks show this, earliest first: never if daylight saving skips it, twice if it repeats it.
  std::vector<Time> moments(LocalTime shown) const;
  /// The first moment of a date, which is later than 00:00 where daylight saving begins at midnight.
  Time start_of(LocalDate date) const;

 private:
  struct Setting {
    Duration offset{};  ///< How far local time is ahead of UTC.
    const char* abbreviation = "";
  };
  using Clocks = std::function<Setting(Time)>;

  TimeZone(std::string name, Clocks clocks) : name_(std::move(name)), clocks_(std::move(clocks)) {}

  std::string name_ = "UTC";
  Clocks clocks_ = [](Time /*time*/) { return Setting{}; };
};

}  // namespace ratecount::history
