// No true count does harm, and no slip leaves a trace.

#include <gmock/gmock.h>

#include "tests/tools/accuracy/classroom.hpp"

namespace ratecount::test {
namespace {

TEST(Misleading, ACountAtAChangeIsComparedWithItsOwnSide) {
  // The class of 12 leaves after an hour, and one of 20 comes an hour later.
  const std::vector<SpotCount> counts{
      {1, kNoon + 61min, 0}, {1, kNoon + 59min, 12}, {1, kNoon + 119min, 0}, {1, kNoon + 121min, 20}};
  for (const SpotCount& count : counts) {
    Air air;
    air.add(12, {.addresses = 0, .signal = -50, .until = 1h});
    air.add(20, {.addresses = 0, .signal = -50, .from = 2h, .until = 3h});
    LiveRoom room(air.recording(3h));
    room.run_until(count.time);
    ASSERT_EQ(room.site.add_head_count("all", count), HeadCountOutcome::accepted);
    EXPECT_NEAR(room.result_in(2).count->people, 20, 2.5) << count.people;
    EXPECT_TRUE(room.site.head_counts("all").at(0).used) << count.people;
  }
}

TEST(Misleading, AnUnlikelyFirstCountHasNoEffect) {
  for (const double slip : {0.0, 1.0, 120.0, 100'000.0}) {
    const AreaSettings area{.space = {.capacity = 30}, .learn = true};
    const Recording twelve = Air().add(12, {.addresses = 0, .signal = -45}).recording();
    LiveRoom room(twelve, area);
    room.run_until(kNoon + 1h);
    ASSERT_EQ(room.site.add_head_count("all", {1, kNoon + 1h, slip}), HeadCountOutcome::accepted);
    EXPECT_EQ(room.result_in(1), LiveRoom(twelve, area).result_in(1)) << slip;
    EXPECT_FALSE(room.site.head_counts("all").at(0).fits) << slip;
  }
}

TEST(Misleading, ASecondOccasionBearsOutAnUnlikelyCount) {
  LiveRoom room(Air().add(12, {.addresses = 0, .signal = -45}).recording());
  room.run_until(kNoon + 90min);
  room.site.add_head_count("all", {1, kNoon + 30min, 48});
  EXPECT_EQ(room.learning().calibration, CalibrationGrade::none);
  room.site.add_head_count("all", {2, kNoon + 75min, 50});
  EXPECT_EQ(room.learning().head_counts_used, 2U);
  EXPECT_GT(room.learning().people->value, 20);
}

TEST(Misleading, AnUndoneCountLeavesNoTraceInLaterScores) {
  for (const double slip : {25.0, 120.0}) {
    LiveRoom room;
    LiveRoom clean;
    for (LiveRoom* each : {&room, &clean}) each->run_until(middle_of_hour(0));
    room.site.add_head_count("all", {1, middle_of_hour(0), slip});
    for (LiveRoom* each : {&room, &clean}) each->site.add_head_count("all", {2, middle_of_hour(0), 12});
    room.site.remove_head_count(1);
    EXPECT_EQ(room.learning(), clean.learning()) << slip;
    EXPECT_EQ(room.site.head_counts("all"), clean.site.head_counts("all")) << slip;
  }
}

TEST(Misleading, ACountThatComesWhileNoTickDoesWaitsForItsDevices) {
  LiveRoom room;
  room.run_until(kNoon + 10min);
  EXPECT_EQ(room.site.add_head_count("all", true_count(0), {.arrival = middle_of_hour(0)}),
            HeadCountOutcome::accepted);
  EXPECT_EQ(room.result_in(0).calibration, CalibrationGrade::rough);
}

TEST(Misleading, CountsInBulkAreFittedOnceAtTheNextTick) {
  LiveRoom room;
  room.run_until(kNoon + 50min);
  for (std::uint64_t id = 0; id < 20; ++id)
    room.site.add_head_count("all", {id, kNoon + 15min + std::chrono::minutes{id}, 12}, {.in_bulk = true});
  EXPECT_EQ(room.learning().head_counts_used, 0U);
  room.site.tick(kNoon + 50min + 1s);
  EXPECT_EQ(room.learning().head_counts_used, 20U);
}

TEST(Misleading, AStuckCameraIsLeftOutAndReported) {
  for (const double stuck_at : {1.0, 4.0, 10.0}) {
    // Ten people for an hour, nobody for five, and ten again.
    Air air;
    air.add(10, {.addresses = 0, .until = 1h}).add(10, {.addresses = 0, .from = 6h, .until = 7h});
    LiveRoom room(air.recording(7h), {.camera = CameraSettings{.topic = "camera"}});
    for (const auto& [at, people] :
         {std::pair(0min, 10.0), {40min, 11.0}, {41min, 10.0}, {60min, stuck_at}}) {
      room.run_until(kNoon + at);
      room.site.see_camera("camera", people, kNoon + at);
    }
    for (const Duration at : {2h, 3h, 4h, 6h}) {
      room.run_until(kNoon + at);
      EXPECT_NEAR(room.learning().ratio.value, 1, 0.15) << stuck_at;
    }
    EXPECT_TRUE(room.learning().camera_stuck) << stuck_at;
    room.site.see_camera("camera", 9, kNoon + 6h);
    EXPECT_NEAR(room.result_in(6).count->people, 10, 1) << stuck_at;
    EXPECT_FALSE(room.learning().camera_stuck) << stuck_at;
  }
}

TEST(Misleading, ACountThatIsHeldForOverFourHoursIsTakenBack) {
  LiveRoom room(Air().add(10, {.addresses = 0, .until = 5h}).recording(5h),
                {.camera = CameraSettings{.topic = "camera"}});
  room.site.see_camera("camera", 6, kNoon);
  EXPECT_NEAR(room.result_in(2).count->people, 6, 1);
  EXPECT_EQ(room.result_in(4).calibration, CalibrationGrade::none);
}

}  // namespace
}  // namespace ratecount::test
