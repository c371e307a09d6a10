#include "processor/history/reports/report_calendar.hpp"

#include <algorithm>

namespace ratecount::history {

ReportCalendar::ReportCalendar(const TimeZone& zone, DateSpan span, const OpeningHours& hours, Time now) {
  const LocalDate last = std::min(span.to, zone.date(now));
  for (LocalDate date = span.from; date <= last; ++date) {
    const Time start = dates_.empty() ? zone.start_of(date) : dates_.back().end;
    dates_.push_back({date, start, std::min(now, zone.start_of(date + std::chrono::days{1}))});
    add_quarters(dates_.back(), zone, hours.on(date));
  }
}

void ReportCalendar::add_quarters(Date& day, const TimeZone& zone, const OpeningHours::Minutes& open) {
  constexpr Duration kMinute = std::chrono::minutes{1};
  const std::size_t first_hour = std::size_t{24} * (std::chrono::weekday{day.date}.iso_encoding() - 1);
  // Asking the zone is slow, and only a date of another length can have a change of the clocks.
  const bool plain = day.end - day.start == std::chrono::days{1};
  for (Time start = ceil_to(day.start, kQuarterHour); start < day.end; start += kQuarterHour) {
    const Duration clock = plain ? start - day.start : zone.local(start) - day.date;
    const std::size_t number = static_cast<std::size_t>(clock / kQuarterHour) % kQuartersPerDay;
    auto minutes = open[number];
    if (const Duration left = day.end - start; left < kQuarterHour)
      minutes <<= static_cast<std::size_t>((kQuarterHour - left) / kMinute);  // Those to come do not count.
    const std::size_t hour = first_hour + number / 4;
    quarters_.push_back({static_cast<std::uint8_t>(open[number].count()), static_cast<std::uint8_t>(hour)});
    day.open_seconds += 60 * static_cast<double>(minutes.count());
    if (minutes.any()) open_hours_.set(hour);
  }
}

}  // namespace ratecount::history
