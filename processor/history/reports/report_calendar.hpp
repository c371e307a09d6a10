#pragma once

// The dates and the open time of a report, worked out once for all places with the same hours.

#include <cstdint>
#include <vector>

#include "processor/history/quarter.hpp"
#include "processor/history/reports/opening_hours.hpp"
#include "processor/history/reports/time_zone.hpp"

namespace ratecount::history {

/// Local dates, both included.
struct DateSpan {
  LocalDate from;
  LocalDate to;

  std::chrono::days length() const { return to - from + std::chrono::days{1}; }
};

inline constexpr std::size_t kHoursPerWeek = std::size_t{7} * 24;

class ReportCalendar {
 public:
  struct Date {
    LocalDate date;
    Time start;
    Time end;
    double open_seconds = 0;
  };

  struct Quarter {
    std::uint8_t open_minutes = 0;
    std::uint8_t hour_of_week = 0;  ///< By the local clock, from Monday at 00:00.
  };

  /// It ends now at the latest.
  ReportCalendar(const TimeZone& zone, DateSpan span, const OpeningHours& hours, Time now);

  const std::vector<Date>& dates() const { return dates_; }
  /// The quarter-hour that begins at `start`, within the dates.
  Quarter quarter(Time start) const {
    return quarters_[static_cast<std::size_t>((start - dates_.front().start) / kQuarterHour)];
  }
  /// Whether the place is open at any time in that hour of the week.
  bool opens_in(std::size_t hour_of_week) const { return open_hours_[hour_of_week]; }

 private:
  void add_quarters(Date& day, const TimeZone& zone, const OpeningHours::Minutes& open);

  std::vector<Date> dates_;
  std::vector<Quarter> quarters_;
  std::bitset<kHoursPerWeek> open_hours_;
};

}  // namespace ratecount::history
