#pragma once

#include <optional>
#include <vector>

#include "processor/history/reports/place_past.hpp"
#include "processor/history/reports/time_zone.hpp"

namespace ratecount::history {

/// The use of one place on one date, or in a whole report.
struct UsageFigures {
  Usage sum;
  /// The time with data in quarters whose mean is above the report's share of the capacity of that time.
  /// Nothing if there was no capacity.
  std::optional<double> seconds_above;
  std::optional<double> capacity;  ///< At the end of the span.
  double seconds = 0;              ///< The length of the span up to now, with data or without.

  /// From 0 to 1.
  double share_with_data() const;
};

struct UsageReport {
  std::vector<UsageFigures> days;  ///< One for each date.
  UsageFigures total;
};

/// Local dates, both included.
struct DateSpan {
  LocalDate from;
  LocalDate to;
};

/// The start of each date of the span, and then the end of the last. It ends now at the latest.
std::vector<Time> day_bounds(const TimeZone& zone, DateSpan span, Time now);

/// `share` is that of the capacity, such as 0.8.
UsageReport usage_report(PlacePast& past, const std::vector<Time>& bounds, double share);

}  // namespace ratecount::history
