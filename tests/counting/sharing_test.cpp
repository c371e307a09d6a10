#include <cmath>

#include "processor/counting/count_sum.hpp"
#include "tests/counting/rig.hpp"

namespace ratecount::test {
namespace {

SiteSettings campus_with_camera() {
  SiteSettings site{.areas = {paper_area("atrium", {"a"}), paper_area("room", {"b"})}};
  site.areas[0].camera = CameraSettings{.topic = "frigate/atrium/person", .error = 0.08};
  site.areas[1].ratio_from = "atrium";
  for (AreaSettings& area : site.areas) area.paper.min_intervals = 2;
  return site;
}

Count sum_of(const std::vector<Count>& counts) {
  CountSum sum;
  for (const Count& count : counts) sum.add({.status = Status::ok, .count = count});
  return sum.total();
}

TEST(Camera, GivesARatioThatOtherAreasBorrow) {
  LiveRig rig(campus_with_camera(), {"a", "b"});
  rig.sniffers["a"].devices = 30;
  rig.site.see_camera("frigate/atrium/person", 20, at(0));
  rig.site.see_camera("frigate/door/person", 3, at(1));
  rig.run_until(500);
  EXPECT_EQ(row(rig.results, 480, "room").count->ratio, 1);  // Not enough evidence yet.
  rig.restart(campus_with_camera());
  rig.run_until(1300);

  const Count room = *row(rig.results, 1260, "room").count;
  EXPECT_NEAR(room.ratio, 1.5, 1e-6);
  EXPECT_NEAR(room.people, 10 / 1.5, 1e-6);
  EXPECT_NEAR(room.ratio_error, 0.08, 1e-6);  // The devices probe like clockwork, so only the camera errs.
}

TEST(Camera, ACountThatIsSentAgainIsNoSignOfLife) {
  LiveRig rig(campus_with_camera(), {"a", "b"});
  rig.sniffers["a"].powered = false;
  rig.site.see_camera("frigate/atrium/person", 200, at(0));
  rig.run_until(5 * 3600);
  rig.site.see_camera("frigate/atrium/person", 200, at(rig.now));
  rig.sniffers["a"].powered = true;
  rig.run_until(6 * 3600);
  EXPECT_EQ(row(rig.results, 6 * 3600 - 60, "room").count->ratio, 1);
}

TEST(Camera, ChangesThatWaitedAtTheBrokerDoNotMoveTheRatio) {
  LiveRig rig(campus_with_camera(), {"a", "b"});
  rig.sniffers["a"].devices = 30;
  rig.site.see_camera("frigate/atrium/person", 20, at(0));
  rig.run_until(900);
  std::vector<std::pair<std::string, Batch>> queue;
  const auto deliver = std::exchange(
      rig.broker, [&](const std::string& name, Batch batch) { queue.emplace_back(name, std::move(batch)); });
  rig.listening = false;
  rig.sniffers["a"].devices = 3;
  rig.run_until(2700);
  rig.site.see_camera("frigate/atrium/person", 2, at(rig.now));
  for (const auto& [name, batch] : queue) deliver(name, batch);
  rig.broker = deliver;
  rig.listening = true;
  rig.run_until(3600);
  EXPECT_NEAR(row(rig.results, 3540, "room").count->ratio, 1.5, 1e-6);
}

TEST(Camera, ForgetsItsRatioWhenTheRegionChanges) {
  LiveRig rig(campus_with_camera(), {"a", "b"});
  rig.site.see_camera("frigate/atrium/person", 20, at(0));
  rig.run_until(800);
  ASSERT_NEAR(row(rig.results, 780, "room").count->ratio, 0.5, 1e-6);
  SiteSettings changed = campus_with_camera();
  changed.areas[0].boundary.min_signal = -60;
  rig.restart(changed);
  rig.run_until(860);
  EXPECT_EQ(row(rig.results, 840, "room").count->ratio, 1);
}

TEST(Camera, JoinsTheThreeErrorsOfThePaper) {
  SiteSettings site = campus_with_camera();
  for (AreaSettings& area : site.areas) {
    area.step = area.window;
    area.paper.min_intervals = 2;
  }
  LiveRig rig(site, {"a", "b"});
  rig.broker = [deliver = rig.broker](const std::string& name, Batch batch) {
    std::erase_if(batch.records, [](const Record& record) { return (record.time - kStart) / 30s % 3 == 2; });
    deliver(name, batch);  // Intervals now alternate between 30 s and 60 s.
  };
  rig.site.see_camera("frigate/atrium/person", 25, at(0));
  rig.run_until(320);
  rig.sniffers["a"].powered = false;
  rig.run_until(620);

  const Count region = *row(rig.results, 300, "atrium").count;
  const Count room = *row(rig.results, 600, "room").count;
  const double expected =
      std::hypot(0.08, region.devices_sd / region.devices, room.devices_sd / room.devices);
  EXPECT_GT(region.devices_sd, 0.1);
  EXPECT_NEAR((room.people_high - room.people) / 1.96 / room.people, expected, 1e-4);
}

SiteSettings floor_of_two() {
  SiteSettings site{.areas = {paper_area("east", {"a"}), paper_area("west", {"b"})},
                    .groups = {{.name = "floor", .areas = {"east", "west"}}}};
  site.areas[0].space = {
      .capacity = 20, .floor_area = 50, .litres_per_person = 7, .litres_per_square_metre = 0.7};
  site.areas[1].space = {.capacity = 30};
  return site;
}

TEST(Groups, SumTheirAreas) {
  LiveRig rig(floor_of_two(), {"a", "b"});
  rig.sniffers["b"].devices = 5;
  rig.run_until(700);
  EXPECT_NEAR(*row(rig.results, 660, "east").count->capacity_use, 50, 1e-6);
  EXPECT_NEAR(*row(rig.results, 660, "east").count->ventilation, 10 * 7 + 50 * 0.7, 1e-6);
  const Result floor = row(rig.results, 660, "floor");
  EXPECT_TRUE(floor.group);
  EXPECT_EQ(floor.status, Status::ok);
  EXPECT_NEAR(floor.count->people, 15, 1e-6);
  EXPECT_NEAR(*floor.count->capacity_use, 30, 1e-6);
}

TEST(Groups, AreDegradedWithoutAnAreaAndHaveNoDataWithoutAny) {
  LiveRig rig(floor_of_two(), {"a", "b"});
  rig.run_until(400);
  rig.sniffers["b"].powered = false;
  rig.run_until(700);
  EXPECT_EQ(row(rig.results, 660, "floor").status, Status::degraded);
  EXPECT_NEAR(row(rig.results, 660, "floor").count->people, 10, 1e-6);
  rig.sniffers["a"].powered = false;
  rig.run_until(900);
  EXPECT_EQ(row(rig.results, 840, "floor").status, Status::no_data);
}

TEST(Groups, AreFilledByBacklogs) {
  LiveRig rig(floor_of_two(), {"a", "b"});
  rig.run_until(400);
  rig.sniffers["a"].linked = rig.sniffers["b"].linked = false;
  rig.run_until(1000);
  rig.sniffers["a"].linked = true;
  rig.run_until(1015);
  rig.sniffers["b"].linked = true;
  rig.run_until(1200);
  for (int second = 420; second < 1150; second += 60)
    EXPECT_EQ(row(rig.results, second, "floor").status, Status::ok);
}

TEST(Groups, KeepAReplayApartFromTheLiveCount) {
  LiveRig rig(floor_of_two(), {"a", "b"});
  rig.run_until(120);
  rig.site.receive("a", {.replay = true, .end = true, .records = steady(10, 30, -9000, -8000)});
  rig.run_until(135);  // A live window closes.
  rig.site.receive("b", {.replay = true, .end = true, .records = steady(10, 30, -9000, -8000)});
  EXPECT_EQ(row(rig.site.take_results(), -8100, "floor").status, Status::ok);
}

TEST(Groups, AddIndependentErrorsAsSquaresAndTheRatiosErrorInFull) {
  const Count independent{.devices_sd = 3, .people = 20, .people_low = 17, .people_high = 23};
  const Count sum =
      sum_of({independent, {.devices_sd = 4, .people = 10, .people_low = 6, .people_high = 14}});
  EXPECT_DOUBLE_EQ(sum.devices_sd, 5);
  EXPECT_DOUBLE_EQ(sum.people_low, 25);
  EXPECT_DOUBLE_EQ(sum.people_high, 35);

  Count shared{.devices = 10};
  add_people(shared, {.ratio_error = 0.1});
  EXPECT_NEAR(sum_of({shared, shared}).people_high, 2 * shared.people_high, 1e-6);
}

}  // namespace
}  // namespace ratecount::test
