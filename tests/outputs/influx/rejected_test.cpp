#include <gtest/gtest.h>

#include "processor/outputs/influx/rejected_file.hpp"
#include "processor/outputs/influx/rejected_series.hpp"
#include "tests/support/groups.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {
namespace {

using namespace std::chrono_literals;

TEST(RejectedSeries, OnlyAPointOfTheSameSeriesEndsARejection) {
  RejectedSeries rejected;
  rejected.reject("occupancy,area=room\\ 1 people=1 60\n", "one", 1s);
  rejected.reject("occupancy,area=hall people=1 60\n", "hall", 2s);
  EXPECT_EQ(rejected.problem(2s), "hall");
  rejected.accept(
      "sensor_health up=1i 60\noccupancy,area=room\\ 2 people=1 60\noccupancy,area=hall people=2 120\n");
  EXPECT_EQ(rejected.problem(2s), "one");
  rejected.accept("occupancy,area=room\\ 1 people=2 120\n");
  EXPECT_EQ(rejected.problem(2s), "");
}

TEST(RejectedSeries, AStrayRejectionEndsAfterAnHour) {
  RejectedSeries rejected;
  rejected.reject("headcount,id=1 people=1 60\n", "too old", 0s);
  EXPECT_EQ(rejected.problem(59min), "too old");
  EXPECT_EQ(rejected.problem(60min), "");
}

TEST(RejectedFile, IsPrivateAndBounded) {
  const TempDir folder;
  const std::string line = std::string(1U << 20U, 'x') + "\n";
  for (int kept = 0; kept < 7; ++kept) EXPECT_TRUE(keep_rejected_point(folder / "points", line));
  EXPECT_FALSE(keep_rejected_point(folder / "points", line));
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(folder / "points").permissions(), perms::owner_read | perms::owner_write);
}

}  // namespace
}  // namespace ratecount::test
