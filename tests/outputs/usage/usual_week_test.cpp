#include "processor/outputs/usage/usual_week.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "tests/outputs/usage/counts.hpp"

namespace ratecount::test {
namespace {

constexpr std::size_t kTen = 40;  ///< The quarter from 10:00.

/// Has these counts from 10:00 to 11:00 on the Mondays before kMonday, oldest first.
UsageLog mondays(const std::vector<double>& counts) {
  UsageLog log;
  Time ten = kMonday + 10h - static_cast<int>(counts.size()) * kWeek;
  for (const double people : counts) {
    count_live(log, ten, ten + 1h, people);
    ten += kWeek;
  }
  return log;
}

TEST(UsualWeek, IsTheMedianOfEightWeeksWithoutToday) {
  UsageLog log = mondays({500, 0, 20, 22, 24, 26, 28, 30, 90});
  count_live(log, kMonday + 10h, kMonday + 11h, 70);
  const UsualWeek week = usual_week(log, {}, kMonday + 12h);
  EXPECT_EQ(week.date, local_date(2026, 3, 2));
  EXPECT_EQ(week.people[kTen], 70);
  EXPECT_EQ(week.people[kTen + 4], std::nullopt);
  const Usual& usual = week.weekdays[0][kTen];
  EXPECT_EQ(usual.weeks, 8U);
  EXPECT_EQ(usual.median, 25);
  EXPECT_EQ(usual.low, 20);
  EXPECT_EQ(usual.high, 30);
  EXPECT_EQ(week.weekdays[0][kTen - 1].weeks, 0U);
  EXPECT_EQ(week.weekdays[1][kTen].weeks, 0U);
}

TEST(UsualWeek, FollowsTheLocalClockAcrossDaylightSaving) {
  const TimeZone prague = TimeZone::named("Europe/Prague");
  UsageLog log;
  const auto hour_of_day = [&](Time time) {
    return static_cast<double>((prague.local(time) - prague.date(time)) / 1h);
  };
  const Time now = utc(2026, 4, 13) + 12h;
  count_live(log, now - 4 * kWeek - 14h, now, hour_of_day, 1h);
  const UsualWeek week = usual_week(log, prague, now);
  for (const auto& weekday : week.weekdays) {
    EXPECT_EQ(weekday[kTen].weeks, 4U);
    EXPECT_EQ(weekday[kTen].low, 10);
    EXPECT_EQ(weekday[kTen].high, 10);
  }
  EXPECT_EQ(week.weekdays[6][9].weeks, 3U) << "one Sunday had no 02:15";
}

TEST(UsualWeek, AveragesARepeatedHour) {
  UsageLog log;
  count_live(log, utc(2026, 10, 25), utc(2026, 10, 25) + 1h, 4);
  count_live(log, utc(2026, 10, 25) + 1h, utc(2026, 10, 25) + 2h, 8);
  const Usual usual = usual_week(log, TimeZone::named("Europe/Prague"), utc(2026, 10, 27)).weekdays[6][9];
  EXPECT_EQ(usual.weeks, 1U);
  EXPECT_EQ(usual.median, 6);
}

TEST(UsualWeek, ShowsTheLastDayOfAnOldCapture) {
  const UsualWeek week = usual_week(mondays({5, 6, 7, 8}), {}, kMonday + 100 * kWeek);
  EXPECT_EQ(week.date, local_date(2026, 2, 23));
  EXPECT_EQ(week.people[kTen], 8);
  EXPECT_EQ(week.weekdays[0][kTen].median, 6);
}

Busyness verdict(const UsageLog& log, double people, Status status = Status::ok, Duration at = 10h + 30min) {
  Result present = window_of(kMonday + at, people);
  present.status = status;
  return compare_with_usual(log, {}, present).busyness;
}

TEST(UsualComparison, NeedsThreeWeeksAndAClearDifference) {
  EXPECT_EQ(verdict(mondays({20, 30}), 99), Busyness::unknown);
  const UsageLog log = mondays({20, 30, 25});
  EXPECT_EQ(verdict(log, 33.1), Busyness::busier);
  EXPECT_EQ(verdict(log, 32.9), Busyness::usual);
  EXPECT_EQ(verdict(log, 18.1), Busyness::usual);
  EXPECT_EQ(verdict(log, 17.9), Busyness::quieter);
  EXPECT_EQ(verdict(mondays({0, 0, 0}), 0.9), Busyness::usual);
  EXPECT_EQ(verdict(mondays({0, 0, 0}), 1.1), Busyness::busier);
  EXPECT_EQ(compare_with_usual(log, {}, {.time = kMonday + 10h + 30min}).busyness, Busyness::unknown);
}

TEST(UsualComparison, ACountThatMayBeLowIsNeverQuieter) {
  const UsageLog log = mondays({20, 30, 25});
  const auto with = [&log](Doubt doubt, double people) {
    Result present = window_of(kMonday + 10h + 30min, people);
    present.doubts.add(doubt);
    return compare_with_usual(log, {}, present).busyness;
  };
  EXPECT_EQ(with(Doubt::part_missing, 0), Busyness::unknown);
  EXPECT_EQ(with(Doubt::part_missing, 25), Busyness::unknown);
  EXPECT_EQ(with(Doubt::part_missing, 50), Busyness::busier);
  EXPECT_EQ(with(Doubt::neighbour_missing, 50), Busyness::unknown);
  EXPECT_EQ(verdict(log, 0, Status::partial), Busyness::unknown);
  EXPECT_EQ(verdict(log, 25, Status::partial), Busyness::usual);
}

TEST(UsualComparison, ADifferenceWithinTheCountsNoiseIsUsual) {
  Result present = window_of(kMonday + 10h + 30min, 3);
  present.count->devices = 6;
  present.count->devices_sd = 4.2;
  EXPECT_EQ(compare_with_usual(mondays({5, 5, 6}), {}, present).busyness, Busyness::usual);
  present.count->devices_sd = 3.8;
  EXPECT_EQ(compare_with_usual(mondays({5, 5, 6}), {}, present).busyness, Busyness::quieter);
}

TEST(UsualComparison, ARoomThatFillsAsEveryWeekIsUsualWhileItFills) {
  const auto ramp = [](Time start) {
    return 2.0 * static_cast<double>((start - floor_to(start, 1h)) / 1min);
  };
  UsageLog log;
  for (int ago = 3; ago > 0; --ago) {
    count_live(log, kMonday - ago * kWeek + 10h, kMonday - ago * kWeek + 11h, ramp, 1min);
  }
  for (Duration at = 10h + 10min; at < 10h + 50min; at += 1min) {
    EXPECT_EQ(verdict(log, ramp(kMonday + at - 1min), Status::ok, at), Busyness::usual);
  }
}

}  // namespace
}  // namespace ratecount::test
