#pragma once

#include <chrono>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount::history {

/// What a clock on the wall shows.
using LocalTime = std::chrono::local_time<Duration>;
using LocalDate = std::chrono::local_days;

/// Converts between moments and a site's local time.
class TimeZone {
 public:
  /// UTC.
  TimeZone() = default;
  /// A zone of the system's zone data, such as "Europe/Prague", in any letter case. Throws UserError.
  static TimeZone named(const std::string& name);
  /// The zone that TZ or /etc/localtime sets. Its name is "local" if the system does not give one.
  static TimeZone of_machine();

  const std::string& name() const { return name_; }

  LocalTime local(Time time) const { return LocalTime{time.time_since_epoch() + offset_(time)}; }
  LocalDate date(Time time) const { return std::chrono::floor<std::chrono::days>(local(time)); }
  /// When the clocks show this, earliest first: never if daylight saving skips it, twice if it repeats it.
  std::vector<Time> moments(LocalTime shown) const;
  /// The first moment of a date, which is later than 00:00 where daylight saving begins at midnight.
  Time start_of(LocalDate date) const;

 private:
  /// How far local time is ahead of UTC.
  using Offset = std::function<Duration(Time)>;

  TimeZone(std::string name, Offset offset) : name_(std::move(name)), offset_(std::move(offset)) {}

  std::string name_ = "UTC";
  Offset offset_ = [](Time /*time*/) { return Duration{}; };
};

}  // namespace ratecount::history
