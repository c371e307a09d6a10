#include <gmock/gmock.h>

#include <cmath>

#include "processor/counting/learning/ladder.hpp"
#include "tests/tools/accuracy/classroom.hpp"

namespace ratecount::test {
namespace {

double width_of(const Estimate& estimate) { return estimate.high - estimate.low; }

TEST(Learner, WithoutHeadCountsTheIntervalIsWideAndDevicesAreAllThatIsHeard) {
  const Result result = LiveRoom().result_in(0);
  EXPECT_EQ(result.calibration, CalibrationGrade::none);
  EXPECT_EQ(result.count->devices, LiveRoom(classroom(), {}).result_in(0).count->devices);
  EXPECT_LT(result.count->people_low, 12);
  EXPECT_GT(result.count->people_high, 42);
}

TEST(Learner, AFewHeadCountsFindTheLimitAndTheRatio) {
  LiveRoom room;
  EXPECT_EQ(room.learning().next, NextCount::busy);
  room.count(0);
  EXPECT_EQ(room.learning().calibration, CalibrationGrade::rough);
  EXPECT_EQ(room.learning().next, NextCount::empty);
  for (const std::size_t hour : {1U, 2U, 3U, 4U}) room.count(hour);
  EXPECT_FALSE(room.result_in(5).count->occupied);
  for (const std::size_t hour : {6U, 7U}) room.count(hour);

  const Result result = room.result_in(8);
  EXPECT_EQ(result.calibration, CalibrationGrade::good);
  EXPECT_NEAR(result.count->people, 18, 1.5);
  EXPECT_NEAR(result.count->devices, 18, 1.5);
  EXPECT_LT(result.count->people_high - result.count->people_low, 18);
  EXPECT_THAT(room.learning().limit->value, testing::AllOf(testing::Gt(-62), testing::Le(-50)));
  EXPECT_EQ(room.learning().next, NextCount::any);
}

TEST(Learner, AHeadCountNarrowsTheRangeAtOnceAndIsScoredAgainstWhatWasShown) {
  LiveRoom room;
  room.run_until(middle_of_hour(0));
  const Estimate shown = room.learning().people.value();
  EXPECT_DOUBLE_EQ(shown.value, room.results.back().count->people);
  room.count(0);
  EXPECT_LT(width_of(room.learning().people.value()), width_of(shown));
  EXPECT_EQ(room.site.head_counts("all").at(0).before, shown);
  EXPECT_DOUBLE_EQ(room.learning().accuracy.mean_error, std::abs(shown.value - 12));
  EXPECT_TRUE(room.site.head_counts("all").at(0).waiting);
  room.run_until(middle_of_hour(0) + 10min);
  EXPECT_FALSE(room.site.head_counts("all").at(0).waiting);
}

TEST(Learner, ATypingErrorHasLittleEffectAndCanBeTakenBack) {
  LiveRoom room;
  for (const std::size_t hour : {0U, 1U, 2U, 3U}) room.count(hour);
  room.run_until(middle_of_hour(4) + 15min);
  const LearningSummary before = room.learning();
  room.site.add_head_count("all", {99, middle_of_hour(4), 160});
  EXPECT_NEAR(room.learning().people->value, 16, 1.6);
  EXPECT_FALSE(room.site.head_counts("all").back().fits);
  EXPECT_FALSE(room.learning().no_longer_fits);
  EXPECT_EQ(room.site.remove_head_count(99), "all");
  EXPECT_EQ(room.learning(), before);
  EXPECT_FALSE(room.site.remove_head_count(99));
}

TEST(Learner, AMovedSensorIsReportedAndLearntAnew) {
  LiveRoom room(classroom(6, 12));
  for (std::size_t hour = 0; hour < 7; ++hour) room.count(hour);
  EXPECT_FALSE(room.learning().no_longer_fits);
  room.count(7);
  EXPECT_TRUE(room.learning().no_longer_fits);
  EXPECT_EQ(room.learning().calibration, CalibrationGrade::rough);
  EXPECT_FALSE(room.site.head_counts("all").front().used);
  EXPECT_NEAR(room.result_in(10).count->people, 22, 2.5);
}

TEST(Learner, WhatWasLearntOutlastsARestartAndAnotherWindow) {
  LiveRoom room;
  LiveRoom restarted;
  for (LiveRoom* each : {&room, &restarted}) {
    for (const std::size_t hour : {0U, 1U, 2U}) each->count(hour);
  }
  restarted.restart({.learn = true});
  EXPECT_EQ(restarted.learning(), room.learning());
  EXPECT_EQ(restarted.result_in(3), room.result_in(3));

  restarted.restart({.window = 5min, .step = 1min, .learn = true});
  EXPECT_EQ(restarted.learning(), room.learning());
  // The past is kept too.
  for (LiveRoom* each : {&room, &restarted}) each->site.add_head_count("all", {50, kNoon + 10min, 12});
  EXPECT_EQ(restarted.site.head_counts("all"), room.site.head_counts("all"));
  EXPECT_NEAR(restarted.result_in(4).count->people, 16, 2);
}

TEST(Learner, CountsUnderAnotherBoundaryAreKeptButNotUsed) {
  LiveRoom room;
  room.count(0);
  room.run_until(kNoon + 1h);
  const Estimate ratio = room.learning().ratio;
  room.restart({.boundary = {.min_signal = -80}, .learn = true});
  EXPECT_EQ(room.learning().calibration, CalibrationGrade::none);
  room.restart({.learn = true});
  EXPECT_EQ(room.learning().ratio, ratio);
}

TEST(Learner, ASetLimitIsKeptAndOnlyTheRatioIsLearnt) {
  Air air;
  air.add(32, {.addresses = 0, .signal = -50, .until = 7h})
      .add(30, {.addresses = 0, .signal = -62, .until = 7h});
  LiveRoom room(air.recording(7h), {.boundary = {.min_signal = -55}, .learn = true});
  const Count guessed = *room.result_in(0).count;
  EXPECT_NEAR(guessed.people, guessed.devices, 1e-4);
  for (std::size_t hour = 1; hour < 6; ++hour) {
    room.run_until(middle_of_hour(hour));
    room.site.add_head_count("all", {hour, middle_of_hour(hour), 20});
  }
  EXPECT_FALSE(room.learning().limit);
  EXPECT_NEAR(room.result_in(6).count->devices, 32, 1);
  EXPECT_NEAR(room.result_in(6).count->people, 20, 2);
}

TEST(Learner, AnAreaThatDoesNotLearnOnlyScoresItsCounts) {
  LiveRoom room(classroom(), {.calibration = {.ratio = 2, .ratio_error = 0.1}});
  room.run_until(kNoon + 3h);
  EXPECT_EQ(room.site.add_head_count("all", true_count(0)), HeadCountOutcome::accepted);
  EXPECT_NEAR(room.site.head_counts("all").at(0).before->value, 21, 1);
  EXPECT_NEAR(room.result_in(3).count->people, 19, 1);
  EXPECT_EQ(room.result_in(3).calibration, CalibrationGrade::good);
}

TEST(Learner, RefusalsSayWhy) {
  LiveRoom room;
  room.count(0);
  const Time now = middle_of_hour(0);
  const auto outcome = [&](Time time, double people) {
    return room.site.add_head_count("all", {7, time, people});
  };
  EXPECT_EQ(room.site.add_head_count("other", true_count(0)), HeadCountOutcome::unknown_area);
  EXPECT_EQ(outcome(now, -1), HeadCountOutcome::bad_number);
  EXPECT_EQ(outcome(now, NAN), HeadCountOutcome::bad_number);
  EXPECT_EQ(outcome(now, 12), HeadCountOutcome::duplicate);
  EXPECT_EQ(outcome(now + 3min, 5), HeadCountOutcome::in_future);
  EXPECT_EQ(outcome(now - 25h, 5), HeadCountOutcome::too_old);
  EXPECT_EQ(outcome(now - 2h, 5), HeadCountOutcome::no_data);
  EXPECT_THAT(explain(HeadCountOutcome::no_data), testing::HasSubstr("listening"));
}

TEST(Learner, ACountBeforeTheFirstWindowWaitsForIt) {
  LiveRoom room;
  room.run_until(kNoon + 1min);
  EXPECT_EQ(room.site.add_head_count("all", {1, kNoon + 1min, 12}), HeadCountOutcome::accepted);
  EXPECT_FALSE(room.site.head_counts("all").at(0).used);
  EXPECT_EQ(room.result_in(0).calibration, CalibrationGrade::rough);
}

TEST(Learner, AGroupHasItsWorstAreasCalibration) {
  Site site({.areas = {{.name = "a", .calibration = {.ratio = 2}}, {.name = "b", .learn = true}},
             .groups = {{.name = "both", .areas = {"a", "b"}}, {.name = "one", .areas = {"a"}}}});
  const std::vector<Result> results = count_recording(site, Air().add({}).recording(10min));
  EXPECT_EQ(results.size(), 16U);
  for (const Result& result : results) {
    const bool calibrated = result.area == "a" || result.area == "one";
    EXPECT_EQ(result.calibration, calibrated ? CalibrationGrade::good : CalibrationGrade::none)
        << result.area;
  }
}

TEST(Learner, ACamerasImplausibleRatioIsBoundedAndDoubted) {
  LiveRoom room(Air().add(50, {.addresses = 0}).recording(), {.camera = CameraSettings{.topic = "camera"}});
  room.site.see_camera("camera", 10, kNoon);
  const Result result = room.result_in(1);
  EXPECT_EQ(result.count->ratio, kMostPlausibleRatio);
  EXPECT_EQ(result.calibration, CalibrationGrade::rough);
  EXPECT_LT(result.count->people_low, 10);
}

TEST(Learner, NoticesWhenMostDevicesPassBy) {
  for (const Duration stay : {40s, 600s}) {
    Air air;
    for (Duration from{}; from < 1h; from += 20s)
      air.add({.interval = 20s, .addresses = 0, .from = from, .until = from + stay});
    Recording recording = air.recording();
    for (Record& record : recording.batches.at(0).batch.records) record.local = false;
    Site site({.areas = {{}}});
    count_recording(site, recording);
    EXPECT_EQ(site.learning("all")->passing_traffic, stay == 40s);
  }
}

TEST(Learner, EachRungCountsAsThatSignalLimitWould) {
  Air air;
  for (int dbm = -90; dbm < -40; ++dbm) {
    const auto signal = static_cast<std::int8_t>(dbm);
    air.add({.interval = 50s,
             .exponential = true,
             .addresses = 2,
             .kind = static_cast<std::uint64_t>(7 + signal % 7),
             .signal = signal});
  }
  const Recording recording = air.recording(1h);
  std::vector<WindowLadder> ladders;
  Site site({.areas = {{.learn = true}}});
  site.observe_ladders("all", [&](const WindowLadder& ladder) { ladders.push_back(ladder); });
  count_recording(site, recording);
  for (const std::size_t rung : {0U, 5U, 12U, 17U, 20U}) {
    Site limited({.areas = {{.boundary = {.min_signal = limit_of_rung(rung)}}}});
    const std::vector<Result> results = count_recording(limited, recording);
    ASSERT_EQ(results.size(), ladders.size());
    for (std::size_t index = 0; index < results.size(); ++index)
      EXPECT_NEAR(ladders[index].devices[rung], results[index].count->devices, 1e-4) << rung;
  }
}

}  // namespace
}  // namespace ratecount::test
