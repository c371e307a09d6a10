#include <gtest/gtest.h>

#include "tests/outputs/web/example_site.hpp"

namespace ratecount::test {
namespace {

class LatestResultsTest : public ::testing::Test {
 protected:
  const ShownPlace& lab() const { return *latest_.find("lab"); }

  void add(const Result& result) { latest_.add(result, kNoon); }

  const Present present_{example_settings(), kNoon};
  const Triggers triggers_{"campus", {}};
  LatestResults latest_{"campus", example_settings(), present_, triggers_};
};

TEST_F(LatestResultsTest, TheLastCountIsNeitherABacklogNorMissingNorFromTheFuture) {
  add(counted("lab", kNoon - 3min, 3));
  add(counted("lab", kNoon - 6min, 1));
  add(no_data("lab", kNoon));
  add(counted("lab", kNoon + 24h, 9));
  EXPECT_EQ(lab().last_counted->count->people, 3);
}

TEST_F(LatestResultsTest, GroupHasItsAreasCapacityOnlyIfAllHaveOne) {
  EXPECT_EQ(latest_.find("floor")->capacity, 140);
  SiteSettings settings = example_settings();
  settings.groups[0].areas.emplace_back(kOddName);
  EXPECT_EQ(LatestResults("campus", settings, present_, triggers_).find("floor")->capacity, std::nullopt);
  settings.groups[0].capacity = 90;
  EXPECT_EQ(LatestResults("campus", settings, present_, triggers_).find("floor")->capacity, 90);
}

}  // namespace
}  // namespace ratecount::test
