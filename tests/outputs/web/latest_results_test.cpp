#include <gtest/gtest.h>

#include <cereal/archives/binary.hpp>
#include <cereal/types/chrono.hpp>
#include <cereal/types/deque.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <sstream>

#include "tests/outputs/web/example_site.hpp"

namespace ratecount::test {
namespace {

class LatestResultsTest : public ::testing::Test {
 protected:
  const ShownPlace& lab() const { return *latest_.find("lab"); }
  const History& history() const { return latest_.history(lab()); }

  LatestResults latest_{"campus", example_settings()};
};

TEST_F(LatestResultsTest, KeepsExactlyADayOfAnUnbrokenWeek) {
  for (Time time = kNoon - 7 * 24h; time <= kNoon; time += 3min) latest_.add(counted("lab", time, 5));
  EXPECT_EQ(history().rows().size(), 481U);
  EXPECT_EQ(history().rows().front().time(), kNoon - 24h);
}

TEST_F(LatestResultsTest, KeepsADayOfRowsFromAFinerEarlierStep) {
  for (Time time = kNoon - 24h; time <= kNoon; time += 1min) latest_.add(counted("lab", time, 5));
  EXPECT_EQ(history().rows().front().time(), kNoon - 24h);
}

TEST_F(LatestResultsTest, NoDataOfTodayLeavesAReplayedDayInPlace) {
  latest_.add(no_data("lab", kNoon - 48h));
  for (Time time = kOldNoon - 24h; time <= kOldNoon; time += 3min) latest_.add(counted("lab", time, 5));
  for (Time time = kNoon - 48h; time <= kNoon; time += 3min) latest_.add(no_data("lab", time));
  EXPECT_EQ(history().rows().size(), 481U);
  EXPECT_EQ(history().rows().back().time(), kOldNoon);
  EXPECT_EQ(history().latest(), no_data("lab", kNoon));
}

TEST_F(LatestResultsTest, BacklogFillsASpanOfNoDataInOrderAndOnce) {
  latest_.add(no_data("lab", kNoon - 3min));
  latest_.add(no_data("lab", kNoon));
  latest_.add(counted("lab", kNoon, 3));
  latest_.add(counted("lab", kNoon - 6min, 1));
  latest_.add(counted("lab", kNoon - 3min, 2));
  latest_.add(counted("lab", kNoon - 3min, 2));
  latest_.add(no_data("lab", kNoon));
  std::vector<float> people;
  for (const HistoryRow& row : history().rows()) people.push_back(row.people);
  EXPECT_EQ(people, (std::vector<float>{1, 2, 3}));
  EXPECT_EQ(history().latest(), counted("lab", kNoon, 3));
}

TEST_F(LatestResultsTest, IsStaleAfterTwoStepsAndTheWait) {
  EXPECT_TRUE(latest_.is_stale(lab(), kNoon));
  latest_.add(counted("lab", kNoon, 3));
  EXPECT_FALSE(latest_.is_stale(lab(), kNoon + 6min + 30s));
  EXPECT_TRUE(latest_.is_stale(lab(), kNoon + 6min + 31s));
}

TEST_F(LatestResultsTest, GroupHasItsAreasCapacityOnlyIfAllHaveOne) {
  EXPECT_EQ(latest_.find("floor")->capacity, 140);
  SiteSettings settings = example_settings();
  settings.groups[0].areas.emplace_back(kOddName);
  EXPECT_EQ(LatestResults("campus", settings).find("floor")->capacity, std::nullopt);
  settings.groups[0].capacity = 90;
  EXPECT_EQ(LatestResults("campus", settings).find("floor")->capacity, 90);
}

TEST_F(LatestResultsTest, HistorySurvivesARestartWithOtherAreas) {
  latest_.add(counted("lab", kNoon, 12));
  latest_.add(counted("hall", kNoon, 30));
  std::stringstream bytes;
  cereal::BinaryOutputArchive{bytes}(latest_);

  LatestResults restarted("campus", {.areas = {{.name = "annex"}, {.name = "lab"}}});
  cereal::BinaryInputArchive{bytes}(restarted);
  restarted.add(counted("hall", kNoon + 3min, 31));
  const History& kept = restarted.history(*restarted.find("lab"));
  EXPECT_EQ(kept.latest(), counted("lab", kNoon, 12));
  ASSERT_EQ(kept.rows().size(), 1U);
  EXPECT_EQ(kept.rows()[0].to_result("lab").count, kept.latest()->count);
  EXPECT_TRUE(restarted.history(*restarted.find("annex")).rows().empty());
  EXPECT_EQ(restarted.find("hall"), nullptr);
}

}  // namespace
}  // namespace ratecount::test
