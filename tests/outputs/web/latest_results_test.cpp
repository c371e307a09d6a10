#include <gtest/gtest.h>

#include "tests/outputs/web/example_site.hpp"

namespace ratecount::test {
namespace {

class LatestResultsTest : public ::testing::Test {
 protected:
  const ShownPlace& lab() const { return *latest_.find("lab"); }
  const History& history() const { return latest_.history(lab()); }

  void add(const Result& result) { latest_.add(result, kNoon); }

  const Present present_{example_settings(), kNoon};
  const Triggers triggers_{"campus", {}};
  LatestResults latest_{"campus", example_settings(), present_, triggers_};
};

TEST_F(LatestResultsTest, KeepsExactlyADayOfAnUnbrokenWeek) {
  for (Time time = kNoon - 7 * 24h; time <= kNoon; time += 3min) add(counted("lab", time, 5));
  EXPECT_EQ(history().rows().size(), 481U);
  EXPECT_EQ(history().rows().front().time(), kNoon - 24h);
}

TEST_F(LatestResultsTest, KeepsADayOfRowsFromAFinerEarlierStep) {
  for (Time time = kNoon - 24h; time <= kNoon; time += 1min) add(counted("lab", time, 5));
  EXPECT_EQ(history().rows().front().time(), kNoon - 24h);
}

TEST_F(LatestResultsTest, NoDataOfTodayLeavesAReplayedDayInPlace) {
  add(no_data("lab", kNoon - 48h));
  for (Time time = kOldNoon - 24h; time <= kOldNoon; time += 3min) add(counted("lab", time, 5));
  for (Time time = kNoon - 48h; time <= kNoon; time += 3min) add(no_data("lab", time));
  EXPECT_EQ(history().rows().size(), 481U);
  EXPECT_EQ(history().rows().back().time(), kOldNoon);
}

TEST_F(LatestResultsTest, BacklogFillsASpanOfNoDataInOrderAndOnce) {
  add(no_data("lab", kNoon - 3min));
  add(no_data("lab", kNoon));
  add(counted("lab", kNoon, 3));
  add(counted("lab", kNoon - 6min, 1));
  add(counted("lab", kNoon - 3min, 2));
  add(counted("lab", kNoon - 3min, 2));
  add(no_data("lab", kNoon));
  std::vector<float> people;
  for (const HistoryRow& row : history().rows()) people.push_back(row.people);
  EXPECT_EQ(people, (std::vector<float>{1, 2, 3}));
}

TEST_F(LatestResultsTest, RowsFromTheFutureDisplaceNoneFromThePast) {
  for (Time time = kNoon - 24h; time <= kNoon + 7 * 24h; time += 3min) add(counted("lab", time, 5));
  EXPECT_EQ(history().rows().size(), 2 * 481U);
  EXPECT_EQ(history().rows().front().time(), kNoon - 24h);
  EXPECT_EQ(history().last_counted(kNoon)->time(), kNoon);
}

TEST_F(LatestResultsTest, GroupHasItsAreasCapacityOnlyIfAllHaveOne) {
  EXPECT_EQ(latest_.find("floor")->capacity, 140);
  SiteSettings settings = example_settings();
  settings.groups[0].areas.emplace_back(kOddName);
  EXPECT_EQ(LatestResults("campus", settings, present_, triggers_).find("floor")->capacity, std::nullopt);
  settings.groups[0].capacity = 90;
  EXPECT_EQ(LatestResults("campus", settings, present_, triggers_).find("floor")->capacity, 90);
}

TEST_F(LatestResultsTest, HistorySurvivesARestartWithOtherAreas) {
  add(counted("lab", kNoon, 12));
  add(counted("hall", kNoon, 30));

  LatestResults restarted("campus", {.areas = {{.name = "annex"}, {.name = "lab"}}}, present_, triggers_);
  for (const ShownPlace& place : latest_.places()) restarted.restore(place.name, *latest_.past(place));
  restarted.add(counted("hall", kNoon + 3min, 31), kNoon + 3min);
  const History& kept = restarted.history(*restarted.find("lab"));
  ASSERT_EQ(kept.rows().size(), 1U);
  EXPECT_EQ(kept.rows()[0].to_result("lab").count, counted("lab", kNoon, 12).count);
  EXPECT_TRUE(restarted.history(*restarted.find("annex")).rows().empty());
  EXPECT_EQ(restarted.find("hall"), nullptr);
}

}  // namespace
}  // namespace ratecount::test
