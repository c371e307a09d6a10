#include "processor/outputs/usage/usage_report.hpp"

#include <algorithm>
#include <set>

namespace ratecount::outputs {
namespace {

constexpr std::chrono::days kOneDate{1};

UsageFigures figures_between(const UsageLog& log, Time from, Time to, std::optional<double> limit) {
  constexpr double kRoundingError = 1e-6;  // A mean that equals the limit is not above it.
  UsageFigures figures{.seconds = to_seconds(to - from)};
  for (Time start = ceil_to(from, kQuarterHour); start < to; start += kQuarterHour) {
    const UsageSum quarter = log.quarter(start);
    figures.sum += quarter;
    if (limit && quarter.mean() > *limit + kRoundingError) figures.seconds_above += quarter.seconds;
  }
  return figures;
}

}  // namespace

double UsageFigures::share_with_data() const {
  return seconds > 0 ? std::min(1.0, sum.seconds / seconds) : 0;
}

UsageReport usage_report(const UsageLog& log, const TimeZone& zone, DateSpan span,
                         std::optional<double> limit, Time now) {
  const LocalDate today = zone.date(now);
  const LocalDate first_kept = today - kUsageKept;
  span.to = std::min(span.to, today);
  if (span.from > span.to) return {};
  const auto end_of = [&](LocalDate date) { return std::min(now, zone.start_of(date + kOneDate)); };

  // However long the span, only dates that can have a row are looked at.
  std::set<LocalDate> dates;
  for (LocalDate date = std::max(span.from, first_kept); date <= span.to; date += kOneDate)
    dates.insert(date);
  if (span.from < first_kept) {
    for (const Time day : log.days())
      dates.insert({zone.date(day), zone.date(day + kOneDate - kQuarterHour)});
  }

  UsageReport report{.total = {.seconds = to_seconds(end_of(span.to) - zone.start_of(span.from))}};
  for (const LocalDate date : dates) {
    if (date < span.from || date > span.to) continue;
    const UsageFigures figures = figures_between(log, zone.start_of(date), end_of(date), limit);
    if (date < first_kept && !figures.sum.mean()) continue;
    report.days.push_back({date, figures});
    report.total.sum += figures.sum;
    report.total.seconds_above += figures.seconds_above;
  }
  return report;
}

}  // namespace ratecount::outputs
