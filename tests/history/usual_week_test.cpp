#include "processor/history/reports/usual_week.hpp"

#include <gtest/gtest.h>

#include <vector>

#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

constexpr std::size_t kTen = 40;  ///< The quarter from 10:00.

/// Has these counts from 10:00 to 11:00 on the Mondays before kMonday, oldest first.
std::unique_ptr<StoredSite> mondays(const std::vector<double>& counts) {
  auto site = std::make_unique<StoredSite>();
  Time ten = kMonday + 10h - static_cast<int>(counts.size()) * kWeek;
  for (const double people : counts) {
    site->count_live(ten, ten + 1h, people);
    ten += kWeek;
  }
  return site;
}

UsualWeek week_of(StoredSite& site, const TimeZone& zone, Time now) {
  PlacePast past = site.past();
  return usual_week(past, zone, now);
}

Busyness busyness(const std::unique_ptr<StoredSite>& site, const Result& present) {
  PlacePast past = site->past();
  return compare_with_usual(past, {}, present).busyness;
}

TEST(UsualWeek, IsTheMedianOfEightWeeksWithoutToday) {
  const auto site = mondays({500, 0, 20, 22, 24, 26, 28, 30, 90});
  site->count_live(kMonday + 10h, kMonday + 11h, 70);
  const UsualWeek week = week_of(*site, {}, kMonday + 12h);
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
  StoredSite site;
  const auto hour_of_day = [&](Time time) {
    return static_cast<double>((prague.local(time) - prague.date(time)) / 1h);
  };
  const Time now = utc(2026, 4, 13) + 12h;
  site.count_live(now - 4 * kWeek - 14h, now, hour_of_day, 1h);
  const UsualWeek week = week_of(site, prague, now);
  for (const auto& weekday : week.weekdays) {
    EXPECT_EQ(weekday[kTen].weeks, 4U);
    EXPECT_EQ(weekday[kTen].low, 10);
    EXPECT_EQ(weekday[kTen].high, 10);
  }
  EXPECT_EQ(week.weekdays[6][9].weeks, 3U) << "one Sunday had no 02:15";
}

TEST(UsualWeek, AveragesARepeatedHour) {
  StoredSite site;
  site.count_live(utc(2026, 10, 25), utc(2026, 10, 25) + 1h, 4);
  site.count_live(utc(2026, 10, 25) + 1h, utc(2026, 10, 25) + 2h, 8);
  const Usual usual = week_of(site, TimeZone::named("Europe/Prague"), utc(2026, 10, 27)).weekdays[6][9];
  EXPECT_EQ(usual.weeks, 1U);
  EXPECT_EQ(usual.median, 6);
}

TEST(UsualWeek, ShowsTheLastDayOfAnOldCapture) {
  const UsualWeek week = week_of(*mondays({5, 6, 7, 8}), {}, kMonday + 100 * kWeek);
  EXPECT_EQ(week.date, local_date(2026, 2, 23));
  EXPECT_EQ(week.people[kTen], 8);
  EXPECT_EQ(week.weekdays[0][kTen].median, 6);
}

Busyness verdict(const std::unique_ptr<StoredSite>& site, double people, Status status = Status::ok,
                 Duration at = 10h + 30min) {
  Result present = window_of(kMonday + at, people);
  present.status = status;
  return busyness(site, present);
}

TEST(UsualComparison, NeedsThreeWeeksAndAClearDifference) {
  EXPECT_EQ(verdict(mondays({20, 30}), 99), Busyness::unknown);
  const auto site = mondays({20, 30, 25});
  EXPECT_EQ(verdict(site, 33.1), Busyness::busier);
  EXPECT_EQ(verdict(site, 32.9), Busyness::usual);
  EXPECT_EQ(verdict(site, 18.1), Busyness::usual);
  EXPECT_EQ(verdict(site, 17.9), Busyness::quieter);
  EXPECT_EQ(verdict(mondays({0, 0, 0}), 0.9), Busyness::usual);
  EXPECT_EQ(verdict(mondays({0, 0, 0}), 1.1), Busyness::busier);
  EXPECT_EQ(busyness(site, {.time = kMonday + 10h + 30min}), Busyness::unknown);
}

TEST(UsualComparison, ACountThatMayBeLowIsNeverQuieter) {
  const auto site = mondays({20, 30, 25});
  const auto with = [&site](Doubt doubt, double people) {
    Result present = window_of(kMonday + 10h + 30min, people);
    present.doubts.add(doubt);
    return busyness(site, present);
  };
  EXPECT_EQ(with(Doubt::part_missing, 0), Busyness::unknown);
  EXPECT_EQ(with(Doubt::part_missing, 25), Busyness::unknown);
  EXPECT_EQ(with(Doubt::part_missing, 50), Busyness::busier);
  EXPECT_EQ(with(Doubt::neighbour_missing, 50), Busyness::unknown);
  EXPECT_EQ(verdict(site, 0, Status::partial), Busyness::unknown);
  EXPECT_EQ(verdict(site, 25, Status::partial), Busyness::usual);
}

TEST(UsualComparison, ACalibratedCountIsNotComparedWithUncalibratedWeeks) {
  Result present = window_of(kMonday + 10h + 30min, 5);
  present.calibration = CalibrationGrade::good;
  EXPECT_EQ(busyness(mondays({20, 30, 25}), present), Busyness::unknown);
}

TEST(UsualComparison, ADifferenceWithinTheCountsNoiseIsUsual) {
  Result present = window_of(kMonday + 10h + 30min, 3);
  present.count->devices = 6;
  present.count->devices_sd = 4.2;
  EXPECT_EQ(busyness(mondays({5, 5, 6}), present), Busyness::usual);
  present.count->devices_sd = 3.8;
  EXPECT_EQ(busyness(mondays({5, 5, 6}), present), Busyness::quieter);
}

TEST(UsualComparison, ARoomThatFillsAsEveryWeekIsUsualWhileItFills) {
  const auto ramp = [](Time start) {
    return 2.0 * static_cast<double>((start - floor_to(start, 1h)) / 1min);
  };
  const auto site = mondays({});
  for (int ago = 3; ago > 0; --ago) {
    site->count_live(kMonday - ago * kWeek + 10h, kMonday - ago * kWeek + 11h, ramp, 1min);
  }
  for (Duration at = 10h + 10min; at < 10h + 50min; at += 1min) {
    EXPECT_EQ(verdict(site, ramp(kMonday + at - 1min), Status::ok, at), Busyness::usual);
  }
}

}  // namespace
}  // namespace ratecount::test
