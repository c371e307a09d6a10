#include "processor/history/reports/usage_report.hpp"

#include <algorithm>

namespace ratecount::history {

double UsageFigures::share_with_data() const {
  return seconds > 0 ? std::min(1.0, sum.seconds / seconds) : 0;
}

std::vector<Time> day_bounds(const TimeZone& zone, DateSpan span, Time now) {
  const LocalDate last = std::min(span.to, zone.date(now));
  std::vector<Time> bounds;
  if (span.from > last) return bounds;
  for (LocalDate date = span.from; date <= last + std::chrono::days{1}; ++date)
    bounds.push_back(std::min(now, zone.start_of(date)));
  return bounds;
}

UsageReport usage_report(PlacePast& past, const std::vector<Time>& bounds, double share) {
  constexpr double kRoundingError = 1e-6;  // A mean that equals the limit is not above it.
  UsageReport report;
  if (bounds.empty()) return report;
  const auto figures_between = [&past](Time from, Time to) {
    return UsageFigures{.capacity = past.capacity_at(to - Duration{1}), .seconds = to_seconds(to - from)};
  };
  for (std::size_t date = 1; date < bounds.size(); ++date)
    report.days.push_back(figures_between(bounds[date - 1], bounds[date]));

  std::size_t date = 0;
  past.each_quarter(bounds.front(), bounds.back(), [&](Time start, const Usage& quarter) {
    while (start >= bounds[date + 1]) ++date;
    UsageFigures& day = report.days[date];
    day.sum += quarter;
    if (const std::optional<double> capacity = past.capacity_at(start)) {
      const bool above = quarter.people > share * *capacity + kRoundingError;
      day.seconds_above = day.seconds_above.value_or(0) + (above ? quarter.seconds : 0);
    }
    return true;
  });

  UsageFigures& total = report.total = figures_between(bounds.front(), bounds.back());
  for (const UsageFigures& day : report.days) {
    total.sum += day.sum;
    if (day.seconds_above) total.seconds_above = total.seconds_above.value_or(0) + *day.seconds_above;
  }
  return report;
}

}  // namespace ratecount::history
