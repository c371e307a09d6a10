#include "processor/outputs/usage/usage_report.hpp"

#include <gtest/gtest.h>

#include "tests/outputs/usage/counts.hpp"

namespace ratecount::test {
namespace {

TEST(UsageReport, GivesEachDayAndTheWholeSpan) {
  UsageLog log;
  count_live(log, kMonday, kMonday + 8h, 0.4, 3min);
  count_live(log, kMonday + 8h, kMonday + 14h, 32, 3min);
  count_live(log, kMonday + 14h, kMonday + 16h, 36, 3min);
  count_live(log, kMonday + 16h, kMonday + 18h, 0, 3min);
  count_live(log, kMonday + 2 * kDay, kMonday + 2 * kDay + 6h, 5, 3min);
  const UsageReport report =
      usage_report(log, {}, {local_date(2026, 3, 2), local_date(2026, 3, 31)}, 32, kMonday + 2 * kDay + 12h);
  ASSERT_EQ(report.days.size(), 3U) << "days to come have no row";
  const UsageFigures& monday = report.days[0].figures;
  EXPECT_EQ(monday.sum.peak, 36);
  EXPECT_EQ(monday.sum.mean_while_occupied(), 33);
  EXPECT_EQ(monday.sum.occupied_seconds, 8 * 3600);
  EXPECT_EQ(monday.seconds_above, 2 * 3600);
  EXPECT_EQ(monday.share_with_data(), 0.75);
  EXPECT_EQ(report.days[1].figures.sum.mean(), std::nullopt);
  EXPECT_EQ(report.days[2].figures.share_with_data(), 0.5) << "of today so far";
  EXPECT_EQ(report.total.sum.mean_while_occupied(), 21);
  EXPECT_EQ(report.total.share_with_data(), 0.4);
}

TEST(UsageReport, DaysWithAChangeOfTheClocksHave23Or25Hours) {
  const TimeZone prague = TimeZone::named("Europe/Prague");
  for (const auto& [date, hours] : {std::pair{local_date(2026, 3, 29), 23}, {local_date(2026, 10, 25), 25}}) {
    UsageLog log;
    const Time now = prague.start_of(date) + 3 * kDay;
    count_live(log, now - kWeek, now, 3, 1h);
    const UsageFigures day = usage_report(log, prague, {date, date}, std::nullopt, now).days.at(0).figures;
    EXPECT_EQ(day.sum.occupied_seconds, hours * 3600);
    EXPECT_EQ(day.seconds, hours * 3600);
  }
}

TEST(UsageReport, ListsDaysBeyondEightWeeksOnlyIfTheyHaveData) {
  UsageLog log;
  count_live(log, utc(2024, 3, 14) + 22h, utc(2024, 3, 15), 7);
  const UsageReport report = usage_report(log, TimeZone::named("Europe/Prague"),
                                          {local_date(1970, 1, 1), local_date(9999, 1, 1)}, 0, kMonday);
  ASSERT_EQ(report.days.size(), 2U + 57U);
  EXPECT_EQ(report.days[1].date, local_date(2024, 3, 15));
  EXPECT_EQ(report.days[1].figures.sum.seconds, 3600);
  EXPECT_EQ(report.days[2].date, local_date(2026, 1, 5));
  EXPECT_LT(report.total.share_with_data(), 1e-5);
}

}  // namespace
}  // namespace ratecount::test
