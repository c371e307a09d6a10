#include "processor/history/reports/usage_report.hpp"

#include <gtest/gtest.h>

#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

UsageReport report_of(StoredSite& site, const TimeZone& zone, DateSpan span, Time now,
                      std::string_view hours = "24/7", std::string_view place = "lab") {
  PlacePast past = site.past(place);
  return usage_report(past, {zone, span, OpeningHours(hours), now}, 0.8);
}

/// Some days from the Monday on, in UTC.
UsageFigures total_of(StoredSite& site, int first, int days, std::string_view hours = "24/7",
                      std::string_view place = "lab") {
  const LocalDate from = local_date(2026, 3, 2) + std::chrono::days{first};
  return report_of(site, {}, {from, from + std::chrono::days{days - 1}}, kMonday + 99 * kDay, hours, place)
      .total;
}

/// Adds days of a steady count with the usual error model. `spoil` may change each result.
void count_days(StoredSite& site, int first, int days, double people, double ratio_error,
                const std::function<void(Result&)>& spoil = nullptr) {
  std::vector<Row> rows;
  for (Time end = kMonday + first * kDay + 1h; end <= kMonday + (first + days) * kDay; end += 1h) {
    Result result = window_of(end, people, 1h);
    result.calibration = CalibrationGrade::good;
    result.count->devices = people;
    add_people(*result.count, {.ratio_error = ratio_error, .spread = kTypicalSpread});
    if (spoil) spoil(result);
    rows.push_back(row_of(result, 1h));
  }
  add_rows(site.database, rows);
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
  EXPECT_EQ(monday.peak, 36);
  EXPECT_DOUBLE_EQ(*monday.mean_while_occupied(), 33);
  EXPECT_EQ(monday.occupied_seconds, 8 * 3600);
  EXPECT_EQ(monday.seconds_above, 2 * 3600);
  EXPECT_EQ(monday.share_with_data(), 0.75);
  EXPECT_EQ(report.days[1].mean_people().has_value(), false);
  EXPECT_EQ(report.days[2].share_with_data(), 0.5) << "of today so far";
  EXPECT_DOUBLE_EQ(*report.total.mean_while_occupied(), 21);
  EXPECT_EQ(report.total.share_with_data(), 0.4);
}

TEST(UsageReport, DaysWithAChangeOfTheClocksHave23Or25Hours) {
  const TimeZone prague = TimeZone::named("Europe/Prague");
  for (const auto& [date, hours] : {std::pair{local_date(2026, 3, 29), 23}, {local_date(2026, 10, 25), 25}}) {
    StoredSite site;
    const Time now = prague.start_of(date) + 3 * kDay;
    site.count_live(now - kWeek, now, 3, 1h);
    const UsageFigures day = report_of(site, prague, {date, date}, now).days.at(0);
    EXPECT_EQ(day.occupied_seconds, hours * 3600);
    EXPECT_EQ(day.seconds, hours * 3600);
  }
}

TEST(UsageReport, HasEveryDayOfAnySpan) {
  StoredSite site;
  site.count_live(utc(2024, 3, 14) + 22h, utc(2024, 3, 15), 7);
  const UsageReport report = report_of(site, TimeZone::named("Europe/Prague"),
                                       {local_date(2024, 3, 1), local_date(9999, 1, 1)}, kMonday);
  ASSERT_EQ(report.days.size(), 732U);
  EXPECT_EQ(report.days[14].counted_seconds, 3600);
  EXPECT_EQ(report.total.counted_seconds, 7200);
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

TEST(UsageReport, GivesTheUseWithinTheOpeningHours) {
  StoredSite site;
  site.count_live(kMonday, kMonday + 8h, 36);
  site.count_live(kMonday + 8h, kMonday + 10h, 20);
  site.count_live(kMonday + 10h, kMonday + 2 * kDay, 0);
  const UsageReport report = report_of(site, {}, {local_date(2026, 3, 2), local_date(2026, 3, 4)},
                                       kMonday + 2 * kDay + 9h + 5min, "Mo,We 08:20-12:30");
  const UsageFigures& monday = report.days[0];
  EXPECT_DOUBLE_EQ(monday.utilisation()->value, 0.5 * 100 / 250);
  EXPECT_DOUBLE_EQ(*monday.share_in_use(), 100.0 / 250);
  EXPECT_EQ(monday.peak, 36);
  EXPECT_TRUE(monday.peak_doubts.has(Doubt::uncalibrated));
  EXPECT_FALSE(monday.has_gaps());
  EXPECT_FALSE(report.days[1].utilisation()) << "closed";
  EXPECT_EQ(report.days[2].open.seconds, 45 * 60) << "so far";
  EXPECT_DOUBLE_EQ(report.total.utilisation()->value, 0.2) << "time without data is not an empty room";
  EXPECT_TRUE(report.total.has_gaps());
  EXPECT_EQ(report.hours[7].people(), std::nullopt);
  EXPECT_EQ(report.hours[9].people(), 20);
}

TEST(UsageReport, OpeningHoursFollowTheClockOnTheWall) {
  const TimeZone prague = TimeZone::named("Europe/Prague");
  for (const auto& [date, night] : {std::pair{local_date(2026, 3, 29), 3}, {local_date(2026, 10, 25), 5}}) {
    StoredSite site;
    const Time now = prague.start_of(date) + 2 * kDay;
    site.count_live(now - 3 * kDay, now,
                    [&](Time start) { return to_seconds(prague.local(start) - date) / 3600; });
    EXPECT_EQ(report_of(site, prague, {date, date}, now, "Sa 22:00-04:00").total.open.counted_seconds,
              night * 3600);
    const UsageReport morning = report_of(site, prague, {date, date}, now, "Su 10:00-11:00");
    EXPECT_NEAR(morning.total.mean_people()->value, 10.375, 0.01);
    EXPECT_NEAR(morning.hours[6 * 24 + 10].people().value(), 10.375, 0.01);
  }
}

TEST(UsageReport, AGroupOutlivesADeadRoomAndNamesIt) {
  StoredSite site;
  site.adopt({{.name = "lab", .capacity = 40},
              {.name = "hall", .capacity = 60},
              {.name = "house", .capacity = 100, .areas = {"lab", "hall"}}},
             kMonday);
  site.count_live(kMonday, kMonday + 2 * kDay, 10);
  site.count_live(kMonday, kMonday + kDay, 30, 15min, "hall");
  site.count_live(kMonday, kMonday + 12h, 40, 15min, "house");
  const UsageFigures whole = total_of(site, 0, 1, "24/7", "house");
  EXPECT_EQ(whole.mean_people()->value, 40) << "also for the time before the group was made";
  EXPECT_THAT(whole.missing, testing::IsEmpty());

  const UsageFigures dead = total_of(site, 1, 1, "24/7", "house");
  EXPECT_EQ(dead.peak, 10);
  EXPECT_THAT(dead.missing, testing::ElementsAre(std::pair{"hall", 86'400}));
  EXPECT_TRUE(dead.doubts().has(Doubt::part_missing));
  EXPECT_EQ(dead.share_with_data(), 0.5);
  EXPECT_DOUBLE_EQ(dead.utilisation()->value, 0.25)
      << "that of the lab, since the hall is not known to be empty";
  EXPECT_GE(dead.utilisation()->high, 0.6);
}

TEST(UsageReport, ARoomWithADeadSensorHasNoDataAndSaysWhy) {
  StoredSite site;
  count_days(site, 0, 1, 10, 0.1);
  count_days(site, 1, 1, 2, 0.1, [](Result& result) { result.lower_bound = true; });
  const UsageFigures total = total_of(site, 0, 2);
  EXPECT_EQ(total.share_with_data(), 0.5);
  EXPECT_EQ(total.mean_people()->value, 10);
  EXPECT_TRUE(total.doubts().has(Doubt::part_missing));
}

TEST(UsageReport, TimeDoesNotShrinkTheErrorOfTheCalibration) {
  StoredSite site;
  count_days(site, 0, 28, 20, 0.15);
  const auto margin = [&site](int days) { return total_of(site, 0, days).mean_people()->high - 20; };
  EXPECT_NEAR(margin(1), kDeviationsFor95 * std::sqrt(9 + kTypicalSpread.variance(20)), 0.01);
  EXPECT_NEAR(margin(28), kDeviationsFor95 * std::sqrt(9 + 4 + 0.25 + 20.0 / 28), 0.01);
}

TEST(UsageReport, ASumOfRoomsIsNoLessSureThanOneOfThem) {
  StoredSite site;
  site.adopt({{.name = "lab"}, {.name = "hall"}, {.name = "house", .areas = {"lab", "hall"}}}, kMonday);
  count_days(site, 0, 28, 10, 0.15);
  count_days(site, 0, 28, 10, 0.15, [](Result& result) { result.area = "hall"; });
  const double room = total_of(site, 0, 28).mean_people()->high;
  const double house = total_of(site, 0, 28, "24/7", "house").mean_people()->high;
  EXPECT_LT(house, 2 * room);
  EXPECT_GT(house, 20 * (1 + kDeviationsFor95 * 0.15)) << "but the calibrations err alike";
}

TEST(UsageReport, ADifferenceCountsOnlyBeyondTheError) {
  using enum UsageChange::Verdict;
  StoredSite site;
  count_days(site, 0, 7, 20, 0.1);
  count_days(site, 7, 7, 23, 0.1);
  count_days(site, 14, 7, 36, 0.1);
  count_days(site, 21, 7, 36, 0.1, [](Result& result) { result.doubts.add(Doubt::no_longer_fits); });
  count_days(site, 28, 3, 36, 0.1);
  const auto change = [&site](int from, int to) {
    return change_from(total_of(site, from, 7), total_of(site, to, 7));
  };
  EXPECT_EQ(change(0, 7).verdict, within_error);
  EXPECT_EQ(change(0, 14).verdict, higher);
  EXPECT_DOUBLE_EQ(change(0, 14).difference->value, 0.4);
  EXPECT_EQ(change(14, 0).verdict, lower);
  EXPECT_EQ(change(0, 21).verdict, unknown);
  EXPECT_EQ(change(0, 28).verdict, unknown) << "less than half of the week has data";
  EXPECT_FALSE(change(0, 35).difference);
}

}  // namespace
}  // namespace ratecount::test
