#include "processor/history/reports/series.hpp"
#include "processor/history/store/forgetting.hpp"
#include "tests/history/counts.hpp"

namespace ratecount::test {
namespace {

class StoredRows : public testing::Test, protected StoredSite {
 protected:
  /// Makes the site give up the single rows from before `time`.
  void age(Time time) { count_live(time + 2 * kWeek, time + 2 * kWeek + 1h, 0); }

  std::vector<Result> series(const Series::Query& query, Time now) {
    PlacePast lab = past();
    std::vector<Result> all;
    for (Series rows(lab, query, now); !rows.finished();)
      std::ranges::move(rows.next(lab), std::back_inserter(all));
    return all;
  }
};

TEST(Quarters, PackPeopleToBetterThanAThousandth) {
  for (const double people : {0.0, 0.01, 12.34, 81.91, 300.5, 4000.0, 250'000.0})
    EXPECT_DOUBLE_EQ(unpack_people(pack_people(people)), people);
  EXPECT_NEAR(unpack_people(pack_people(81.96)), 81.96, 0.05);
  EXPECT_EQ(pack_people(-1), 0);
  EXPECT_EQ(pack_people(1e30), 0xffff);
}

TEST_F(StoredRows, LeaveGapsOutOfTheMean) {
  add(window_of(kMonday + 15min, 20), 3min);
  add(window_of(kMonday + 3min, 0.5), 3min);
  add(window_of(kMonday + 9min, 9.5), 3min);
  age(kMonday);
  const Usage quarter = past().quarter(kMonday);
  EXPECT_EQ(quarter.seconds, 540);
  EXPECT_EQ(quarter.occupied_seconds, 360);
  EXPECT_EQ(quarter.mean(), 10);
  EXPECT_EQ(quarter.occupied_people, 14.75);
  EXPECT_EQ(quarter.peak, 20);
  EXPECT_EQ(past().quarter(kMonday + 15min).mean(), std::nullopt);
  EXPECT_EQ(database.one<int>("SELECT count(*) FROM results"), 4);
}

TEST_F(StoredRows, ShareAStepAmongItsQuarters) {
  add(window_of(kMonday + 10min, 3), 10min);
  add(window_of(kMonday + 20min, 9), 10min);
  add(window_of(kMonday + 2h, 7, 1h), 1h);
  add(window_of(kMonday + 3h, 4, 15min), 1h);
  EXPECT_EQ(past().quarter(kMonday).mean(), 5);
  EXPECT_EQ(past().quarter(kMonday + 15min).seconds, 300);
  for (Time start = kMonday + 1h; start < kMonday + 2h; start += 15min)
    EXPECT_EQ(past().quarter(start).mean(), 7);
  EXPECT_EQ(hours_with_data(kMonday + 2h, kMonday + 3h), 0.25) << "only the window was counted";
}

TEST_F(StoredRows, OfALiveCountReplaceReplayedOnesAndNotTheReverse) {
  for (Time end = kMonday + 5min; end <= kMonday + 1h; end += 5min) add(replayed(window_of(end, 10)), 5min);
  add(window_of(kMonday + 5min, 4), 5min);
  add(replayed(window_of(kMonday + 5min, 50)), 5min);
  add(replayed(window_of(kMonday + 4min, 50)), 1min);
  EXPECT_EQ(past().quarter(kMonday).seconds, 900);
  EXPECT_EQ(past().quarter(kMonday).mean(), 8);
  EXPECT_EQ(past().quarter(kMonday).peak, 10);
}

TEST_F(StoredRows, OutlastAClockThatIsBehindByAnHourOrByWeeks) {
  count_live(kMonday, kMonday + 4h, 10, 3min);
  for (int pass = 0; pass < 2; ++pass, age(kMonday)) {
    count_live(kMonday + 3h, kMonday + 4h, 0, 3min);
    for (Time end = kMonday + 3min; end <= kMonday + 1h; end += 3min) add(replayed(window_of(end, 0)), 3min);
    for (Time start = kMonday; start < kMonday + 4h; start += 15min)
      EXPECT_EQ(past().quarter(start).mean(), 10);
  }
}

TEST_F(StoredRows, GiveWayToThoseOfAClockThatWasCorrected) {
  count_live(kMonday, kMonday + 15min, 99);
  add_rows(database, std::vector<Row>{{window_of(kMonday + 15min, 5), 15min, /*overrules=*/true}});
  EXPECT_EQ(past().quarter(kMonday).peak, 5);
}

TEST_F(StoredRows, OfALowerBoundAreAMarkedGapUntilTheyAreCompleted) {
  Result sum = window_of(kMonday + 15min, 2);
  sum.group = sum.lower_bound = true;
  add(sum, 15min);
  EXPECT_EQ(past().quarter(kMonday).mean(), std::nullopt);
  EXPECT_TRUE(past().quarter(kMonday).doubts.has(Doubt::part_missing));
  sum.lower_bound = false;
  sum.count->people = 40;
  add(sum, 15min);
  EXPECT_EQ(past().quarter(kMonday).mean(), 40);
  EXPECT_FALSE(past().quarter(kMonday).doubts.has(Doubt::part_missing));
}

TEST_F(StoredRows, ReachYearsBackInCoarserSteps) {
  const Time now = kMonday + 800 * kDay;
  count_live(kMonday, now - 10 * kDay, 6, 6h);
  count_live(now - 10 * kDay, now, 8, 5min);
  EXPECT_EQ(hours_with_data(kMonday, now), 800 * 24);
  for (const auto& [span, step] : {std::pair<Duration, Duration>{kDay, 5min},
                                   {100 * kDay, 1h},
                                   {400 * kDay, kDay},
                                   {800 * kDay, kDay}}) {
    const std::vector<Result> rows = series({.from = now - span + 1s}, now);
    ASSERT_EQ(std::ssize(rows), span / step);
    EXPECT_EQ(rows.front().time, now - span + step);
    EXPECT_EQ(rows.front().count->people, span == kDay ? 8 : 6);
    EXPECT_EQ(rows.back().time, now);
  }
}

TEST_F(StoredRows, FollowTheirQuartersWithoutAGapOrARepeat) {
  const Time now = kMonday + 10 * kDay;
  count_live(kMonday, now, 8, 5min);
  Time covered = kMonday;
  for (const Result& row : series({.from = Time{}}, now)) {
    EXPECT_EQ(row.time - row.window, std::exchange(covered, row.time));
    EXPECT_EQ(row.window, row.time <= now - kWeek ? 15min : 5min);
  }
  EXPECT_EQ(covered, now);
  EXPECT_EQ(series({.from = Time{}, .every = kDay}, now).size(), 10U);
}

TEST_F(StoredRows, OfTheNewestDayAreTheDefaultHoweverOldItIs) {
  count_live(kMonday, kMonday + 3 * kDay, 8, 3min);
  count_live(kMonday + 900 * kDay, kMonday + 900 * kDay + 3min, 9, 3min);  // From a clock that was ahead.
  const std::vector<Result> rows = series({}, kMonday + 500 * kDay);
  EXPECT_EQ(rows.front().time, kMonday + 2 * kDay);
  EXPECT_EQ(rows.at(rows.size() - 2).time, kMonday + 3 * kDay);
}

TEST_F(StoredRows, CanBeReadInPlainSql) {
  Result result = window_of(kMonday + 10h + 15min, 123.4);
  result.count->people_high = 9000;
  result.calibration = CalibrationGrade::rough;
  add(result, 10min);
  Rows rows =
      database.query("SELECT area, start, seconds, people, people_high, calibration FROM quarter_hours");
  ASSERT_TRUE(rows.next());
  EXPECT_EQ(rows.get<std::string>(0), "lab");
  EXPECT_EQ(rows.get<Time>(1), kMonday + 10h);
  EXPECT_EQ(rows.get<int>(2), 600);
  EXPECT_DOUBLE_EQ(rows.get<double>(3), 123.4);
  EXPECT_DOUBLE_EQ(rows.get<double>(4), 9000);
  EXPECT_EQ(rows.get<std::string>(5), "rough");
  EXPECT_FALSE(rows.next());
}

TEST_F(StoredRows, OfASpanAreForgottenInTheAreaAndInItsGroup) {
  adopt({{.name = "lab"}, {.name = "hall"}, {.name = "floor", .areas = {"lab", "hall"}}}, kMonday);
  for (const char* place : {"lab", "hall", "floor"}) count_live(kMonday, kMonday + 4h, 5, 15min, place);
  add(replayed(window_of(kMonday + 5h, 7)), 15min);
  EXPECT_EQ(forget_span(database, id(), {.only_replayed = true}).seconds, 900);
  EXPECT_EQ(forget_span(database, id(), {kMonday + 1h, kMonday + 2h}).seconds, 3600);
  EXPECT_EQ(hours_with_data(kMonday, kMonday + kDay), 3);
  EXPECT_EQ(hours_with_data(kMonday, kMonday + kDay, "floor"), 3);
  EXPECT_EQ(hours_with_data(kMonday, kMonday + kDay, "hall"), 4);
  EXPECT_EQ(series({}, kMonday + kDay).size(), 12U);
}

}  // namespace
}  // namespace ratecount::test
