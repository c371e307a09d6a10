// What a trigger makes of a count that is not sound.

#include "processor/counting/demand.hpp"
#include "tests/outputs/automation/lab.hpp"

namespace ratecount::test {
namespace {

struct Guess {
  double people = 0;
  double low = 0;
  double high = 0;
  bool part_missing = false;
};

/// The fan's level after each of the guesses, which are ten minutes apart; "-" before its first.
std::string levels_after(TriggerSettings settings, const std::string& when_missing,
                         const std::vector<Guess>& guesses) {
  settings.when_missing = when_missing;
  for (LevelSettings& level : settings.levels) level.off_after = {};
  Triggers triggers("campus", {settings});
  std::string levels;
  for (Time time = kMorning; const Guess& guess : guesses) {
    Result result = lab_result(time += 10min, guess.people);
    result.calibration = CalibrationGrade::none;
    result.lower_bound = guess.part_missing;
    result.count = {.devices = guess.people,
                    .people = guess.people,
                    .people_low = guess.low,
                    .people_high = guess.high,
                    .occupied = guess.people >= 0.75 || guess.part_missing};
    add_demand(result, lab_site().areas[0].space, 20);
    triggers.update(result);
    triggers.switch_to_present("lab");
    levels += (levels.empty() ? "" : " ") + (triggers.current("fan") ? triggers.current("fan")->level : "-");
  }
  return levels;
}

TEST(DoubtfulCount, GivesTheLevelNearestToTheSafeOne) {
  const std::vector<Guess> guesses{{1, 0, 1.5}, {1, 0, 3},    {3.6, 0, 18},
                                   {27, 8, 61}, {27, 12, 61}, {1, 0, 1.5}};
  EXPECT_EQ(levels_after(fan(), "", guesses), "off low high high high low");
  EXPECT_EQ(levels_after(fan(), "low", guesses), "off low low low high low");
  EXPECT_EQ(levels_after(fan(), "off", guesses), "off off off low high off");
}

TEST(DoubtfulCount, MovesAKeptLevelOnlyWhenTheWholeRangeHasCrossed) {
  EXPECT_EQ(
      levels_after(fan(), "keep", {{4, 0, 18}, {9, 3, 18}, {15, 9, 30}, {15, 11, 30}, {2, 0, 7}, {2, 0, 5}}),
      "- low low high high low");
}

TEST(DoubtfulCount, OfAVacantRoomIsFollowedByItsEstimate) {
  for (const char* when_missing : {"", "keep"})
    EXPECT_EQ(levels_after(fan(), when_missing, {{20, 12, 40}, {0.3, 0, 15}}), "high off");
}

TEST(DoubtfulCount, IsFollowedAsWrittenForAnEndOfTheRangeOrTheDevices) {
  for (const auto& [measure, level] :
       {std::pair{Measure::people_low, "off"}, {Measure::devices, "low"}, {Measure::people_high, "high"}}) {
    TriggerSettings settings = fan();
    settings.measure = measure;
    for (const char* when_missing : {"", "off", "keep"})
      EXPECT_EQ(levels_after(settings, when_missing, {{4, 0, 18}}), level);
  }
}

TEST(DoubtfulCount, HasARangeOfCapacityUseAndOfVentilationToo) {
  // Both levels are reached by ten people.
  for (const auto& [measure, on] : {std::pair{Measure::capacity_use, 50.0}, {Measure::ventilation, 105.0}}) {
    const TriggerSettings settings{"fan", "lab", measure, {{"on", on, on}}};
    const std::vector<Guess> guesses{{3, 0, 9}, {3, 0, 11}, {15, 9, 40}, {15, 11, 40}};
    EXPECT_EQ(levels_after(settings, "", guesses), "off on on on");
    EXPECT_EQ(levels_after(settings, "off", guesses), "off off off on");
  }
}

TEST(DoubtfulCount, WithAPartMissingIsAtLeastAtTheSafeLevel) {
  const std::vector<Guess> guesses{{0, 0, 1}, {0, 0, 20, true}, {14, 11, 20, true}, {0, 0, 20, true}};
  EXPECT_EQ(levels_after(fan(), "", guesses), "off high high high");
  EXPECT_EQ(levels_after(fan(), "low", guesses), "off low high low");
  EXPECT_EQ(levels_after(fan(), "off", guesses), "off off high off");
  EXPECT_EQ(levels_after(fan(), "keep", guesses), "off off high high");
  TriggerSettings on_devices = fan();
  on_devices.measure = Measure::devices;
  EXPECT_EQ(levels_after(on_devices, "", guesses), "off high high high");
}

TEST(AbsentCount, GivesTheSafeLevelEvenIfItHasNumbers) {
  Triggers triggers("campus", {fan()});
  Result result = lab_result(kMorning, 0);
  result.doubts.add(Doubt::cut_short);
  EXPECT_THAT(triggers.update(result), ElementsAre(testing::Field(&TriggerChange::level, "high")));
}

}  // namespace
}  // namespace ratecount::test
