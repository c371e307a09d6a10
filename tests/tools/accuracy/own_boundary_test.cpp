// What an area finds without head counts: its limit, and that a sensor has moved.

#include <gmock/gmock.h>

#include "processor/counting/learning/stayers.hpp"
#include "tests/tools/accuracy/classroom.hpp"

namespace ratecount::test {
namespace {

/// Twelve people at -40 dBm, and a street at -62 dBm on which nobody stays.
Recording room_by_a_street() {
  Air air;
  air.add(12, {.addresses = 0, .signal = -40, .until = 3h});
  air.add_assorted(40, {.kind = 100, .signal = -62, .until = 3h});
  return air.recording(3h);
}

/// A day of votes: ten near the sensor, twenty in the room, and the neighbours.
void vote_for_a_day(Stayers& stayers, int day, int gain, int neighbours = 20, bool in_use = true) {
  Time time = kNoon + std::chrono::days{day};
  const auto vote = [&](int votes, int loudest) {
    for (int each = 0; each < votes; ++each)
      stayers.add({time += 1min, static_cast<float>(loudest - each % 10 + gain)});
  };
  if (in_use) vote(10, -42);
  if (in_use) vote(20, -54);
  vote(neighbours, -74);
}

TEST(OwnBoundary, TheDevicesThatStayShowWhereTheRoomEnds) {
  LiveRoom room(room_by_a_street());
  room.run_until(kNoon + 20min);
  EXPECT_GT(room.results.back().count->people, 25);
  const Result result = room.result_in(1);
  EXPECT_NEAR(result.count->people, 12, 1.5);
  EXPECT_EQ(result.calibration, CalibrationGrade::none);
  EXPECT_EQ(room.learning().own.limit, -49);
}

TEST(OwnBoundary, ItSurvivesARestartAndTheLossOfTheCheckpoint) {
  LiveRoom room(room_by_a_street());
  room.run_until(kNoon + 1h);
  room.restart({.window = 5min, .learn = true});
  EXPECT_EQ(room.learning().own.limit, -49);
  Site cold({.areas = {{.learn = true}}});
  cold.restore_findings("all", room.site.save_findings("all"));
  EXPECT_EQ(cold.learning("all")->own.limit, -49);
}

TEST(OwnBoundary, AFileAndALiveSensorGiveTheSameRows) {
  LiveRoom room(room_by_a_street());
  room.run_until(kNoon + 2h);
  Site site({.areas = {{.learn = true}}});
  const std::vector<Result> rows = count_recording(site, room_by_a_street());
  ASSERT_GT(room.results.size(), 30U);
  for (std::size_t row = 0; row < room.results.size(); ++row)
    EXPECT_EQ(room.results[row].count, rows.at(row).count) << row;
}

TEST(OwnBoundary, ACaptureThatIsPlayedAgainDoesNotVoteTwice) {
  Site site({.areas = {{.learn = true}}});
  const Recording few = Air().add(6, {.addresses = 0}).recording();
  for (int time = 0; time < 2; ++time) count_recording(site, few);
  EXPECT_FALSE(site.learning("all")->own.known);
}

TEST(OwnBoundary, AReplayDoesNotOverruleTheLiveSensors) {
  LiveRoom room(room_by_a_street());
  room.run_until(kNoon + 1h);
  count_recording(room.site,
                  Air().add(200, {.addresses = 0, .signal = -25, .until = 40min}).recording(40min));
  EXPECT_EQ(room.learning().own.limit, -49);
}

TEST(OwnBoundary, TheLimitFallsAtAQuietSiteAfterThreeDaysInUse) {
  Stayers stayers;
  for (int day = 0; day < 3; ++day) vote_for_a_day(stayers, day, -14);
  EXPECT_FALSE(stayers.limit());
  vote_for_a_day(stayers, 3, -14);
  EXPECT_NEAR(stayers.limit().value(), -71, 2);
}

TEST(OwnBoundary, TheLimitDoesNotCutThroughOneCloseGroup) {
  Stayers stayers;
  for (int vote = 0; vote < 150; ++vote) stayers.add({kNoon, static_cast<float>(-30 - vote % 15)});
  EXPECT_LT(stayers.limit().value(), -44);
}

TEST(OwnBoundary, NeighboursNeverLowerTheLimit) {
  Stayers unused;
  Stayers outnumbered;
  for (int day = 0; day < 10; ++day) {
    vote_for_a_day(unused, day, 0, 50, false);
    vote_for_a_day(outnumbered, day, -5, 500);
  }
  EXPECT_FALSE(unused.limit());
  EXPECT_FALSE(outnumbered.limit());
}

TEST(OwnBoundary, TwoShiftedDaysAreAMoveAndMovingBackEndsIt) {
  for (const int gain : {15, -15}) {
    Stayers stayers;
    for (int day = 0; day < 3; ++day) vote_for_a_day(stayers, day, 0);
    vote_for_a_day(stayers, 3, gain);
    EXPECT_FALSE(stayers.move());
    vote_for_a_day(stayers, 4, gain);
    EXPECT_EQ(stayers.move(), (Move{kNoon + std::chrono::days{3} + 1min, static_cast<double>(gain)}));
    for (int day = 5; day < 7; ++day) vote_for_a_day(stayers, day, 0);
    EXPECT_FALSE(stayers.move());
  }
}

TEST(OwnBoundary, AHolidayOrOneOddDayIsNoMove) {
  Stayers stayers;
  for (int day = 0; day < 20; ++day) {
    vote_for_a_day(stayers, day, day == 15 ? 15 : 0, 20, day < 3 || day > 12);
    EXPECT_FALSE(stayers.move()) << day;
  }
}

TEST(OwnBoundary, AfterAMoveTheLimitIsLearntAgainAndTheRatioIsKept) {
  for (const int gain : {15, -15}) {
    LiveRoom room(classroom(6, gain));
    for (std::size_t hour = 0; hour < 6; ++hour) room.count(hour);
    const LearningSummary before = room.learning();
    EXPECT_EQ(before.calibration, CalibrationGrade::good);
    for (const std::size_t hour : {6U, 7U}) room.count(hour);
    EXPECT_TRUE(room.learning().no_longer_fits);
    EXPECT_EQ(room.learning().calibration, CalibrationGrade::rough);
    EXPECT_EQ(room.learning().head_counts_used, 2U);
    EXPECT_NEAR(room.learning().ratio.value, before.ratio.value, 0.1);
    EXPECT_NEAR(room.learning().limit->value, before.limit->value + gain, 4);
    EXPECT_EQ(room.site.take_lessons().at(0).past->until, middle_of_hour(6));
    EXPECT_NEAR(room.result_in(8).count->people, 18, 2);
  }
}

TEST(OwnBoundary, OtherSensorsAreAMoveUntilTheChangeIsTakenBack) {
  const AreaSettings first{.sensors = {"sensor"}, .learn = true};
  LiveRoom room(classroom(), first);
  for (std::size_t hour = 0; hour < 6; ++hour) room.count(hour);
  const LearningSummary before = room.learning();
  for (const auto& sensors : {std::vector<std::string>{"new"}, std::vector<std::string>{"sensor", "new"}}) {
    room.restart({.sensors = sensors, .learn = true});
    EXPECT_TRUE(room.learning().no_longer_fits);
    EXPECT_EQ(room.learning().calibration, CalibrationGrade::rough);
    EXPECT_FALSE(room.learning().own.known);
  }
  room.restart(first);
  EXPECT_EQ(room.learning(), before);
}

TEST(OwnBoundary, ASensorThatJoinsAnAreaWithoutAListIsAMove) {
  LiveRoom room;
  for (std::size_t hour = 0; hour < 6; ++hour) room.count(hour);
  room.sensor = "new";
  EXPECT_TRUE(doubts_of(room.result_in(6)).has(Doubt::no_longer_fits));
}

TEST(OwnBoundary, ASetCalibrationIsDoubtedAfterAChangeUntilHeadCountsBearItOut) {
  AreaSettings area{.sensors = {"sensor"},
                    .boundary = {.min_signal = -55},
                    .calibration = {.ratio_error = 0.1, .measured = true}};
  LiveRoom room(classroom(), area);
  EXPECT_EQ(grade_of(room.result_in(0)), Grade::sound);
  area.sensors = {room.sensor = "new"};
  room.restart(area);
  const Result doubted = room.result_in(2);
  EXPECT_EQ(doubted.calibration, CalibrationGrade::rough);
  EXPECT_EQ(doubted.count->people_low, 0);
  for (const std::size_t hour : {3U, 4U, 6U}) room.count(hour);
  EXPECT_EQ(grade_of(room.result_in(7)), Grade::sound);
}

TEST(OwnBoundary, ThreeHeadCountsContradictASetCalibration) {
  LiveRoom room(classroom(2, 15),
                {.boundary = {.min_signal = -55}, .calibration = {.ratio_error = 0.1, .measured = true}});
  for (const std::size_t hour : {0U, 2U, 3U}) room.count(hour);
  EXPECT_FALSE(room.learning().no_longer_fits);
  room.count(4);
  EXPECT_TRUE(room.learning().no_longer_fits);
}

}  // namespace
}  // namespace ratecount::test
