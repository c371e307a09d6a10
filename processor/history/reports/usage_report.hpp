#pragma once

#include <array>
#include <optional>
#include <vector>

#include "processor/history/reports/place_past.hpp"
#include "processor/history/reports/report_calendar.hpp"
#include "processor/history/reports/usage_figures.hpp"

namespace ratecount::history {

struct UsageReport {
  /// The open time with data in one hour of the week.
  struct Hour {
    double seconds = 0;
    double people_seconds = 0;

    std::optional<double> people() const {
      return seconds > 0 ? std::optional(people_seconds / seconds) : std::nullopt;
    }
  };

  std::vector<UsageFigures> days;  ///< One for each of the calendar's dates.
  UsageFigures total;
  std::array<Hour, kHoursPerWeek> hours;
};

/// `share` is that of the capacity, such as 0.8. Where a group has no whole count, its areas are summed.
UsageReport usage_report(PlacePast& past, const ReportCalendar& calendar, double share);

}  // namespace ratecount::history
