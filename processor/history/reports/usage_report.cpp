#include "processor/history/reports/usage_report.hpp"

#include <algorithm>
#include <bit>

#include "processor/history/reports/partial_sum.hpp"

namespace ratecount::history {
namespace {

/// Takes quarter-hours in order. A year of a large site has millions, so it only multiplies and adds.
class UsageSummer {
 public:
  UsageSummer(const ReportCalendar& calendar, double share, UsageReport& report)
      : calendar_(calendar), share_(share), report_(report) {}

  /// `parts` says what a group's quarter lacks.
  void add(Time start, const Usage& usage, const std::optional<double>& capacity, const PartialSum& parts) {
    while (start >= calendar_.dates()[date_].end) ++date_;
    UsageFigures& day = report_.days[date_];
    const ReportCalendar::Quarter quarter = calendar_.quarter(start);
    const double open_share = quarter.open_minutes * (1.0 / 15);
    Doubts doubts = usage.doubts;
    if (usage.seconds <= 0) return add_doubts(day.open, doubts, open_share * to_seconds(kQuarterHour));

    if (usage.calibration == CalibrationGrade::none) doubts.add(Doubt::uncalibrated);
    add_to_day(day, usage, doubts, capacity, parts);
    if (quarter.open_minutes == 0) return;
    add_to_open_time(day.open, usage, open_share, capacity, parts);
    add_doubts(day.open, doubts, open_share * usage.seconds);
    UsageReport::Hour& hour = report_.hours[quarter.hour_of_week];
    hour.seconds += open_share * usage.seconds;
    hour.people_seconds += open_share * usage.seconds * usage.people;
  }

 private:
  static void add_doubts(UsageFigures::Open& open, Doubts doubts, double seconds) {
    for (unsigned bits = doubts.bits; bits != 0; bits &= bits - 1)
      open.doubted_seconds[static_cast<std::size_t>(std::countr_zero(bits))] += seconds;
  }

  void add_to_day(UsageFigures& day, const Usage& usage, Doubts doubts, const std::optional<double>& capacity,
                  const PartialSum& parts) const {
    constexpr double kRoundingError = 1e-6;  // A mean that equals the limit is not above it.
    day.counted_seconds += usage.seconds;
    day.covered_seconds += usage.seconds * parts.share_of_areas;
    day.occupied_seconds += usage.occupied_seconds;
    day.occupied_people_seconds += usage.occupied_seconds * usage.occupied_people;
    if (usage.peak >= day.peak) {
      day.peak = usage.peak;
      day.peak_doubts = doubts;
    }
    if (capacity) {
      const bool above = usage.people > share_ * *capacity + kRoundingError;
      day.seconds_above = day.seconds_above.value_or(0) + (above ? usage.seconds : 0);
    }
    day.calibration = std::min(day.calibration, usage.calibration);
    day.corrected = day.corrected || usage.corrected;
    for (const std::string* area : parts.missing) day.missing[*area] += usage.seconds;
  }

  static void add_to_open_time(UsageFigures::Open& open, const Usage& usage, double open_share,
                               const std::optional<double>& capacity, const PartialSum& parts) {
    const double seconds = open_share * usage.seconds;
    open.counted_seconds += seconds;
    open.covered_seconds += seconds * parts.share_of_areas;
    open.occupied_seconds += open_share * usage.occupied_seconds;
    open.people.add(usage, seconds);
    open.lacks_range = open.lacks_range || usage.people_only;
    open.lacks_capacity = open.lacks_capacity || !capacity;
    if (!capacity) return;
    open.capacity_seconds += seconds * *capacity;
    open.counted_capacity_seconds += seconds * *capacity * parts.share_of_capacity;
  }

  const ReportCalendar& calendar_;
  double share_;
  UsageReport& report_;
  std::size_t date_ = 0;
};

void sum_span(PlacePast& past, Time from, Time to, UsageSummer& summer) {
  const PartialSum whole;
  PartialSums partial_sums(past.database());
  from = ceil_to(std::max(from, Time{}), kQuarterHour);
  for (const Time midnight : past.days_with_its_areas(from, to)) {
    const std::optional<Day>& day = past.day_of(midnight);
    const Time end = std::min(midnight + kOneDay, to);
    for (Time start = std::max(midnight, from); start < end; start += kQuarterHour) {
      const Setup& setup = *past.setup_at(start);
      Usage usage = day ? day->at(start) : Usage{};
      const PartialSum* parts = &whole;
      if (!setup.areas.empty() && (usage.seconds <= 0 || usage.corrected)) {
        const PartialSum& sum = partial_sums.of(setup, start);
        if (usage.seconds > 0) {
          // A correction adds up whole ranges, so all of their passing errors would seem to last.
          usage.people_low = std::min(usage.people, sum.usage.people_low);
          usage.people_high = std::max(usage.people, sum.usage.people_high);
        } else if (sum.usage.seconds > 0) {
          usage = sum.usage;
          parts = &sum;
        }
      }
      summer.add(start, usage, setup.capacity, *parts);
    }
  }
}

}  // namespace

UsageReport usage_report(PlacePast& past, const ReportCalendar& calendar, double share) {
  UsageReport report;
  report.total.capacity = past.capacity_at(kLatestTime);
  const std::vector<ReportCalendar::Date>& dates = calendar.dates();
  report.days.reserve(dates.size());
  for (const ReportCalendar::Date& date : dates) {
    report.days.push_back({.seconds = to_seconds(date.end - date.start),
                           .capacity = past.capacity_at(date.end - Duration{1}),
                           .open = {.seconds = date.open_seconds}});
  }
  if (!dates.empty() && past.setup_at(dates.front().start) != nullptr) {
    UsageSummer summer(calendar, share, report);
    sum_span(past, dates.front().start, dates.back().end, summer);
  }
  for (const UsageFigures& day : report.days) report.total += day;
  return report;
}

}  // namespace ratecount::history
