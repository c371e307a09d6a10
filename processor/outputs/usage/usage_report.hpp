#pragma once

#include <optional>
#include <vector>

#include "processor/outputs/usage/time_zone.hpp"
#include "processor/outputs/usage/usage_log.hpp"

namespace ratecount::outputs {

/// The use of one place on one date, or in a whole report.
struct UsageFigures {
  UsageSum sum;
  double seconds_above = 0;  ///< The time with data, in quarters whose mean is above the report's limit.
  double seconds = 0;        ///< The length of the span up to now, with data or without.

  /// From 0 to 1.
  double share_with_data() const;
};

struct DayOfUsage {
  LocalDate date;
  UsageFigures figures;
};

struct UsageReport {
  /// Oldest first: each date of the span within the weeks that are kept, and any older one that has data.
  std::vector<DayOfUsage> days;
  /// Of the whole span. Dates that are no longer kept count as time without data.
  UsageFigures total;
};

/// Local dates, both included.
struct DateSpan {
  LocalDate from;
  LocalDate to;
};

/// `limit` is in people.
UsageReport usage_report(const UsageLog& log, const TimeZone& zone, DateSpan span,
                         std::optional<double> limit, Time now);

}  // namespace ratecount::outputs
