#include "processor/history/reports/usual_week.hpp"

#include <algorithm>
#include <vector>

#include "processor/counting/grade.hpp"
#include "processor/counting/learning/median.hpp"

namespace ratecount::history {
namespace {

constexpr std::chrono::weeks kUsualWeeks{8};

Usage usage_at(PlacePast& past, const TimeZone& zone, LocalTime quarter, Time now) {
  Usage sum;
  for (const Time start : zone.moments(quarter)) {
    if (start < now) sum += past.quarter(floor_to(start, kQuarterHour));
  }
  return sum;
}

/// From the weeks before the quarter, which is itself left out.
Usual usual_before(PlacePast& past, const TimeZone& zone, LocalTime quarter, Time now) {
  std::vector<double> means;
  Usage all;
  for (std::chrono::weeks ago{1}; ago <= kUsualWeeks; ++ago) {
    const Usage usage = usage_at(past, zone, quarter - ago, now);
    if (usage.mean()) means.push_back(usage.people);
    all += usage;
  }
  if (means.empty()) return {};
  std::ranges::sort(means);
  const std::size_t weeks = means.size();
  const std::size_t left_out = weeks >= 6 ? 1 : 0;
  return {.weeks = weeks,
          .median = counting::median_of(means),
          .low = means[left_out],
          .high = means[weeks - 1 - left_out],
          .calibration = all.calibration};
}

LocalDate date_to_show(PlacePast& past, const TimeZone& zone, Time now) {
  const LocalDate today = zone.date(now);
  const LocalDate last = zone.date(past.last_before(now).value_or(now));
  return last < today - kUsualWeeks ? last : today;
}

Busyness busyness_of(const Result& present, const Usual& usual) {
  const Count& count = *present.count;
  const Doubts doubts = doubts_of(present);
  // Doubts about the calibration are left out where the earlier weeks share them.
  if ((usual.calibration == CalibrationGrade::none) != doubts.has(Doubt::uncalibrated))
    return Busyness::unknown;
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

UsualWeek usual_week(PlacePast& past, const TimeZone& zone, Time now) {
  UsualWeek week{.date = date_to_show(past, zone, now)};
  for (std::size_t quarter = 0; quarter < kQuartersPerDay; ++quarter) {
    const LocalTime first = week.date + static_cast<int>(quarter) * kQuarterHour;
    week.people[quarter] = usage_at(past, zone, first, now).mean();
    for (std::chrono::days later{0}; later < std::chrono::weeks{1}; ++later) {
      const unsigned weekday = std::chrono::weekday{week.date + later}.iso_encoding() - 1;
      week.weekdays[weekday][quarter] = usual_before(past, zone, first + later, now);
    }
  }
  return week;
}

UsualComparison compare_with_usual(PlacePast& past, const TimeZone& zone, const Result& present) {
  const auto usual_at = [&](Time time) {
    return usual_before(past, zone, zone.local(floor_to(time, kQuarterHour)), present.time);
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

}  // namespace ratecount::history
