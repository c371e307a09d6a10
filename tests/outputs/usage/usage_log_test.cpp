#include <gtest/gtest.h>

#include <stdexcept>

#include "tests/outputs/usage/counts.hpp"

namespace ratecount::test {
namespace {

/// Makes the log sum up everything before `time`.
void age(UsageLog& log, Time time) { count_live(log, time + 2 * kDay, time + 2 * kDay + 15min, 0); }

double hours_with_data(const UsageLog& log, Time from, Time to) {
  double seconds = 0;
  for (Time start = from; start < to; start += 15min) seconds += log.quarter(start).seconds;
  return seconds / 3600;
}

TEST(UsageLog, PacksPeopleToBetterThanAThousandth) {
  for (const double people : {0.0, 0.01, 12.34, 81.91, 300.5, 4000.0, 250'000.0}) {
    EXPECT_DOUBLE_EQ(unpack_people(pack_people(people)), people);
  }
  EXPECT_NEAR(unpack_people(pack_people(81.96)), 81.96, 0.05);
  EXPECT_EQ(pack_people(-1), 0);
  EXPECT_EQ(pack_people(1e30), 0xffff);
}

TEST(UsageLog, LeavesGapsOutOfTheMeanBeforeAndAfterSummingUp) {
  UsageLog log;
  const Time now = kMonday + 1h;
  log.add(window_of(kMonday + 15min, 20), 3min, now);
  log.add(window_of(kMonday + 3min, 0.5), 3min, now);
  log.add({.time = kMonday + 6min, .window = 15min}, 3min, now);
  log.add(window_of(kMonday + 9min, 9.5), 3min, now);
  for (int pass = 0; pass < 2; ++pass, age(log, now)) {
    const UsageSum quarter = log.quarter(kMonday);
    EXPECT_EQ(quarter.seconds, 540);
    EXPECT_EQ(quarter.occupied_seconds, 360);
    EXPECT_EQ(quarter.mean(), 10);
    EXPECT_EQ(quarter.mean_while_occupied(), 14.75);
    EXPECT_EQ(quarter.peak, 20);
    EXPECT_EQ(log.quarter(kMonday + 15min).mean(), std::nullopt);
  }
  EXPECT_EQ(log.contents().pieces.size(), 1U);
}

TEST(UsageLog, SharesAStepAmongItsQuarters) {
  UsageLog log;
  log.add(window_of(kMonday + 10min, 3), 10min, kMonday + 3h);
  log.add(window_of(kMonday + 20min, 9), 10min, kMonday + 3h);
  log.add(window_of(kMonday + 2h, 7, 1h), 1h, kMonday + 3h);
  log.add(window_of(kMonday + 3h, 4, 15min), 1h, kMonday + 3h);
  EXPECT_EQ(log.quarter(kMonday).mean(), 5);
  EXPECT_EQ(log.quarter(kMonday + 15min).seconds, 300);
  for (Time start = kMonday + 1h; start < kMonday + 2h; start += 15min)
    EXPECT_EQ(log.quarter(start).mean(), 7);
  EXPECT_EQ(hours_with_data(log, kMonday + 2h, kMonday + 3h), 0.25) << "only the window was counted";
}

TEST(UsageLog, AnOldReplayWithAnOddStepIsRoundedOnce) {
  UsageLog log;
  count_live(log, kMonday, kMonday + 1h, 1);
  const Time old = kMonday - 3 * kWeek;
  for (Time end = old + 7s; end < old + 1h; end += 7s) log.add(replayed(window_of(end, 6)), 7s, kMonday + 1h);
  EXPECT_EQ(log.quarter(old + 15min).seconds, 900);
  EXPECT_EQ(log.quarter(old + 15min).mean(), 6);
  EXPECT_LT(log.contents().pieces.size(), 140U);
}

TEST(UsageLog, ALiveCountReplacesAReplayedOneAndNotTheReverse) {
  UsageLog log;
  const Time now = kMonday + 24h;
  for (Time end = kMonday + 5min; end <= now; end += 5min) log.add(replayed(window_of(end, 10)), 5min, now);
  log.add(replayed(window_of(kMonday + 5min, 90)), 5min, now);
  log.add(window_of(kMonday + 5min, 4), 5min, now);
  log.add(replayed(window_of(kMonday + 5min, 50)), 5min, now);
  age(log, now);
  EXPECT_EQ(log.quarter(kMonday).seconds, 900);
  EXPECT_EQ(log.quarter(kMonday).mean(), 8);
  EXPECT_EQ(log.quarter(kMonday).peak, 10);
}

TEST(UsageLog, AQuarterThatIsReplayedAgainWeeksLaterCountsOnce) {
  UsageLog log;
  count_live(log, kMonday, kMonday + 1h, 10);
  age(log, kMonday + kWeek);
  for (Time end = kMonday + 15min; end <= kMonday + 2h; end += 15min) {
    log.add(replayed(window_of(end, 30)), 15min, kMonday + 2 * kWeek);
  }
  EXPECT_EQ(hours_with_data(log, kMonday, kMonday + kDay), 2);
  EXPECT_EQ(log.quarter(kMonday).mean(), 10);
  EXPECT_EQ(log.quarter(kMonday + 1h).mean(), 30);
}

TEST(UsageLog, ALowerBoundIsAGapUntilItIsCompleted) {
  UsageLog log;
  Result sum = window_of(kMonday + 15min, 2);
  sum.group = true;
  sum.status = Status::degraded;
  sum.lower_bound = true;
  log.add(sum, 15min, kMonday + 16min);
  EXPECT_EQ(log.quarter(kMonday).mean(), std::nullopt);
  log.add(window_of(kMonday + 15min, 40), 15min, kMonday + 5h);
  EXPECT_EQ(log.quarter(kMonday).mean(), 40);
}

class EightWeeks : public ::testing::Test {
 protected:
  static constexpr Time kNow = kMonday + 10 * kWeek + 12h;

  EightWeeks() { count_live(log_, kMonday, kNow, 10, 1h); }

  double hours_kept() const { return hours_with_data(log_, kNow - 12h - 8 * kWeek, kNow); }

  UsageLog log_;
};

TEST_F(EightWeeks, AreKeptInBoundedMemory) {
  EXPECT_EQ(hours_kept(), 56 * 24 + 12);
  EXPECT_EQ(hours_with_data(log_, kMonday, kMonday + kWeek), 0);
  EXPECT_LT(log_.contents().quarters.capacity(), 47'000U);
  EXPECT_LE(log_.contents().pieces.size(), 101U);
}

TEST_F(EightWeeks, OutlastRowsFromTheFutureAndALongOldReplay) {
  const std::string before = log_.contents().quarters;
  log_.add(replayed(window_of(kNow + 15min, 500)), 15min, kNow);
  log_.add(window_of(kNow + 365 * kDay, 500), 15min, kNow);
  EXPECT_EQ(log_.contents().quarters, before);
  EXPECT_EQ(hours_with_data(log_, kNow, kNow + 366 * kDay), 0);
  for (int day = 0; day < 100; ++day)
    log_.add(replayed(window_of(utc(2024, 1, 1) + day * kDay, 5)), 15min, kNow);
  EXPECT_EQ(hours_kept(), 56 * 24 + 12);
  EXPECT_EQ(log_.contents().days.size(), 60U);
}

TEST_F(EightWeeks, OutlastAClockThatIsYearsOffForAnHour) {
  for (const Time wrong : {kNow + 400 * kDay, utc(1970, 1, 2)}) {
    UsageLog kept = log_;
    count_live(log_, wrong, wrong + 1h, 99);
    count_live(log_, kNow + 1h, kNow + 2h, 20);
    EXPECT_EQ(hours_kept(), 56 * 24 + 12);
    EXPECT_EQ(log_.quarter(kNow - 15min).mean(), 10);
    EXPECT_EQ(log_.quarter(kNow + 1h).mean(), 20);
    log_ = std::move(kept);
  }
}

TEST(UsageLog, ForgetsWhatAClockStampedBeforeItWasPutBack) {
  UsageLog log;
  count_live(log, kMonday + 2h, kMonday + 3h, 99);
  count_live(log, kMonday + 1h, kMonday + 90min, 5);
  EXPECT_EQ(hours_with_data(log, kMonday, kMonday + kDay), 0.5);

  count_live(log, kMonday + kWeek, kMonday + kWeek + 1h, 99);
  count_live(log, kMonday + 2h, kMonday + kWeek + 1h, 5, 5min);
  EXPECT_EQ(log.quarter(kMonday + kWeek).peak, 5);
  EXPECT_EQ(log.quarter(kMonday + kWeek).seconds, 900);
}

TEST(UsageLog, RefusesInconsistentContents) {
  EXPECT_THROW(UsageLog({.days = {20'000}, .quarters = "short"}), std::invalid_argument);
  EXPECT_THROW(UsageLog({.pieces = {{.end = 1000, .seconds = 200}}}), std::invalid_argument);
  EXPECT_THROW(UsageLog({.pieces = {{.end = 600, .seconds = 60}, {.end = 300, .seconds = 60}}}),
               std::invalid_argument);
}

}  // namespace
}  // namespace ratecount::test
