#include "processor/outputs/usage/usual_week.hpp"

#include <algorithm>
#include <ranges>
#include <vector>

#include "processor/counting/grade.hpp"

namespace ratecount::outputs {
namespace {

std::optional<double> mean_at(const UsageLog& log, const TimeZone& zone, LocalTime quarter, Time now) {
  UsageSum sum;
  for (const Time start : zone.moments(quarter)) {
    if (start < now) sum += log.quarter(floor_to(start, kQuarterHour));
  }
  return sum.mean();
}

/// From the weeks before the quarter, which is itself left out.
Usual usual_before(const UsageLog& log, const TimeZone& zone, LocalTime quarter, Time now) {
  std::vector<double> means;
  for (std::chrono::weeks ago{1}; ago <= kUsageKept; ++ago) {
    if (const auto mean = mean_at(log, zone, quarter - ago, now)) means.push_back(*mean);
  }
  if (means.empty()) return {};
  std::ranges::sort(means);
  const std::size_t weeks = means.size();
  const std::size_t left_out = weeks >= 6 ? 1 : 0;
  return {.weeks = weeks,
          .median = (means[(weeks - 1) / 2] + means[weeks / 2]) / 2,
          .low = means[left_out],
          .high = means[weeks - 1 - left_out]};
}

LocalDate date_to_show(const UsageLog& log, const TimeZone& zone, Time now) {
  const LocalDate today = zone.date(now);
  const std::vector<std::chrono::sys_days> days = log.days();
  for (const Time day : std::views::reverse(days)) {
    for (Time start = day + std::chrono::days{1} - kQuarterHour; start >= day; start -= kQuarterHour) {
      if (start >= now || !log.quarter(start).mean()) continue;
      return zone.date(start) < today - kUsageKept ? zone.date(start) : today;
    }
  }
  return today;
}

Busyness busyness_of(const Result& present, const Usual& usual) {
  const Count& count = *present.count;
  const Doubts doubts = doubts_of(present);
  // Doubts about the calibration are left out, since the earlier weeks share them.
  const double noise = count.devices > 0 ? count.people * count.devices_sd / count.devices : 0;
  const auto margin = [noise](double bound) { return std::max({1.0, bound / 10, noise}); };
  const bool may_be_high = doubts.has(Doubt::neighbour_missing) || doubts.has(Doubt::records_lost);
  if (count.people > usual.high + margin(usual.high))
    return may_be_high ? Busyness::unknown : Busyness::busier;
  if (lacks_records(present)) return Busyness::unknown;
  if (count.people >= usual.low - margin(usual.low)) return Busyness::usual;
  return doubts.has(Doubt::partial) ? Busyness::unknown : Busyness::quieter;
}

}  // namespace

UsualWeek usual_week(const UsageLog& log, const TimeZone& zone, Time now) {
  UsualWeek week{.date = date_to_show(log, zone, now)};
  for (std::size_t quarter = 0; quarter < kQuartersPerDay; ++quarter) {
    const LocalTime first = week.date + static_cast<int>(quarter) * kQuarterHour;
    week.people[quarter] = mean_at(log, zone, first, now);
    for (std::chrono::days later{0}; later < std::chrono::weeks{1}; ++later) {
      const unsigned weekday = std::chrono::weekday{week.date + later}.iso_encoding() - 1;
      week.weekdays[weekday][quarter] = usual_before(log, zone, first + later, now);
    }
  }
  return week;
}

UsualComparison compare_with_usual(const UsageLog& log, const TimeZone& zone, const Result& present) {
  const auto usual_at = [&](Time time) {
    return usual_before(log, zone, zone.local(floor_to(time, kQuarterHour)), present.time);
  };
  // A window belongs to the quarter in which it ends.
  const Time time = present.time - Duration{1};
  UsualComparison comparison{.usual = usual_at(time)};
  Usual& usual = comparison.usual;
  if (!usual.known()) return comparison;
  const bool early = time - floor_to(time, kQuarterHour) < kQuarterHour / 2;
  if (const Usual neighbour = usual_at(early ? time - kQuarterHour : time + kQuarterHour);
      neighbour.known()) {
    usual.low = std::min(usual.low, neighbour.low);
    usual.high = std::max(usual.high, neighbour.high);
  }
  if (grade_of(present) != Grade::absent) comparison.busyness = busyness_of(present, usual);
  return comparison;
}

}  // namespace ratecount::outputs
