#pragma once

#include <optional>

#include "processor/history/reports/report_calendar.hpp"
#include "processor/outputs/web/target.hpp"

namespace ratecount::outputs {

/// What a request asks of a report.
struct ReportQuery {
  history::DateSpan span;
  std::optional<history::DateSpan> compared;
  int percent_above = 80;  ///< Of the capacity.
  bool by_week = false;

  double share() const { return percent_above / 100.0; }
};

/// Throws UserError.
ReportQuery read_report_query(const RequestTarget& target, history::LocalDate today);

}  // namespace ratecount::outputs
