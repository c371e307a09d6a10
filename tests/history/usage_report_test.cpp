#include "processor/history/reports/usage_report.hpp"

#include <gtest/gtest.h>

#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

UsageReport report_of(StoredSite& site, const TimeZone& zone, DateSpan span, Time now) {
  PlacePast past = site.past();
  return usage_report(past, day_bounds(zone, span, now), 0.8);
}

TEST(UsageReport, GivesEachDayAndTheWholeSpan) {
  StoredSite site;
  site.count_live(kMonday, kMonday + 8h, 0.4, 3min);
  site.count_live(kMonday + 8h, kMonday + 14h, 32, 3min);
  site.count_live(kMonday + 14h, kMonday + 16h, 36, 3min);
  site.count_live(kMonday + 16h, kMonday + 18h, 0, 3min);
  site.count_live(kMonday + 2 * kDay, kMonday + 2 * kDay + 6h, 5, 3min);
  const UsageReport report =
      report_of(site, {}, {local_date(2026, 3, 2), local_date(2026, 3, 31)}, kMonday + 2 * kDay + 12h);
  ASSERT_EQ(report.days.size(), 3U) << "days to come have no row";
  const UsageFigures& monday = report.days[0];
  EXPECT_EQ(monday.sum.peak, 36);
  EXPECT_DOUBLE_EQ(*monday.sum.mean_while_occupied(), 33);
  EXPECT_EQ(monday.sum.occupied_seconds, 8 * 3600);
  EXPECT_EQ(monday.seconds_above, 2 * 3600);
  EXPECT_EQ(monday.share_with_data(), 0.75);
  EXPECT_EQ(report.days[1].sum.mean(), std::nullopt);
  EXPECT_EQ(report.days[2].share_with_data(), 0.5) << "of today so far";
  EXPECT_DOUBLE_EQ(*report.total.sum.mean_while_occupied(), 21);
  EXPECT_EQ(report.total.share_with_data(), 0.4);
}

TEST(UsageReport, DaysWithAChangeOfTheClocksHave23Or25Hours) {
  const TimeZone prague = TimeZone::named("Europe/Prague");
  for (const auto& [date, hours] : {std::pair{local_date(2026, 3, 29), 23}, {local_date(2026, 10, 25), 25}}) {
    StoredSite site;
    const Time now = prague.start_of(date) + 3 * kDay;
    site.count_live(now - kWeek, now, 3, 1h);
    const UsageFigures day = report_of(site, prague, {date, date}, now).days.at(0);
    EXPECT_EQ(day.sum.occupied_seconds, hours * 3600);
    EXPECT_EQ(day.seconds, hours * 3600);
  }
}

TEST(UsageReport, HasEveryDayOfAnySpan) {
  StoredSite site;
  site.count_live(utc(2024, 3, 14) + 22h, utc(2024, 3, 15), 7);
  const UsageReport report = report_of(site, TimeZone::named("Europe/Prague"),
                                       {local_date(2024, 3, 1), local_date(9999, 1, 1)}, kMonday);
  ASSERT_EQ(report.days.size(), 732U);
  EXPECT_EQ(report.days[14].sum.seconds, 3600);
  EXPECT_EQ(report.total.sum.seconds, 7200);
}

TEST(UsageReport, GoesByTheCapacityOfEachDate) {
  StoredSite site;
  site.adopt({{.name = "lab", .capacity = 4}}, kMonday);  // A slip, mended before the first count.
  site.adopt({{.name = "lab", .capacity = 40}}, kMonday + 1min);
  site.count_live(kMonday - kDay, kMonday + 3 * kDay, 20, 1h);
  site.adopt({{.name = "lab", .capacity = 10}}, kMonday + kDay + 18h);
  std::vector<double> hours;
  for (const UsageFigures& day :
       report_of(site, {}, {local_date(2026, 3, 1), local_date(2026, 3, 4)}, kMonday + kWeek).days)
    hours.push_back(day.seconds_above.value() / 3600);
  EXPECT_THAT(hours, testing::ElementsAre(0, 0, 6, 24));
}

}  // namespace
}  // namespace ratecount::test
