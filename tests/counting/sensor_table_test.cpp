// Which sensors a site keeps and expects, and how much it holds for them.

#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

TEST(Sensors, ThatAreNotListedOweOnlyTheCountThatTheyHaveJoined) {
  LiveRig rig({.areas = {paper_area()}}, {"first"});
  rig.run_until(400);
  rig.site.receive("file", {.replay = true, .end = true, .records = steady(10, 30, -9000, -8000)});
  rig.sniffers["second"].since = rig.sniffers["second"].reported = 400;
  rig.run_until(700);
  for (const Result& result : rig.results) EXPECT_NE(result.status, Status::degraded) << result_csv(result);
  rig.sniffers["second"].powered = false;
  rig.run_until(900);
  EXPECT_EQ(row(rig.results, 840).status, Status::degraded);
}

TEST(Sensors, BeyondTheLimitAreRefused) {
  Site site({.areas = {paper_area("lab", {"listed"})}});
  for (std::size_t sensor = 0; sensor < Site::kMaxSensors; ++sensor)
    site.receive(std::to_string(sensor), {}, at(0));
  EXPECT_EQ(site.counters().refused_batches, 1U);
  EXPECT_EQ(site.health().size(), Site::kMaxSensors);
}

TEST(Sensors, ThatNoAreaListsAreForgottenAfterAWeek) {
  AreaSettings area = paper_area();
  area.step = area.window = 24h;
  Site site({.areas = {area}});
  for (int second = 0; second <= 7 * 86400 + 60; second += 5) {
    site.tick(at(second));
    if (second <= 60) site.receive("gone", {}, at(second));
  }
  EXPECT_EQ(site.health().size(), 1U);
  site.tick(at(7 * 86400 + 65));
  EXPECT_THAT(site.health(), testing::IsEmpty());
}

TEST(Sensors, TogetherHoldBackNoMoreThanAMillionRecords) {
  Site site({.areas = {paper_area("lab", {"listed"})}});
  for (const char* sensor : {"a", "b", "c"}) {
    site.receive(sensor, {.session = 1, .number = 1, .replay = true});
    site.receive(sensor,
                 {.session = 1, .number = 3, .replay = true, .records = std::vector(400'000, frame(0, 1))});
  }
  std::vector<std::uint64_t> lost;
  for (const SensorHealth& sensor : site.health()) lost.push_back(sensor.counters.lost_batches);
  EXPECT_THAT(lost, testing::ElementsAre(0, 0, 0, 1));
}

}  // namespace
}  // namespace ratecount::test
