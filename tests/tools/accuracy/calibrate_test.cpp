#include <gmock/gmock.h>

#include <fmt/format.h>

#include "common/error.hpp"
#include "common/files.hpp"
#include "processor/config/config.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/tools/calibration/calibration_text.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/tools/accuracy/classroom.hpp"

namespace ratecount::test {
namespace {

/// Ten people with a device each are there for the first hour. Ten neighbours, 8 dB fainter, for the second
/// half of it and beyond.
Trial room_with_neighbours(std::int8_t signal, const AreaSettings& area = {}) {
  Air air;
  air.add(10, {.addresses = 0, .signal = signal, .until = 1h});
  if (signal != kUnknownSignal) {
    air.add(10, {.addresses = 0, .signal = static_cast<std::int8_t>(signal - 8), .from = 30min});
  }
  const HeadCounts series{{{kNoon, 10}, {kNoon + 1h, 0}, {kNoon + 2h, {}}}};
  return {{.areas = {area}}, 0, air.recording(), {.series = {series}}};
}

Trial counted_classroom(std::size_t hours, const AreaSettings& area = {}) {
  Truth truth;
  for (std::size_t hour = 0; hour < hours; ++hour)
    truth.spots.push_back({middle_of_hour(hour), kClasses.at(hour)});
  return {{.areas = {area}}, 0, classroom(), truth};
}

AreaSettings area_using(const std::string& calibration, const std::string& own_keys = "") {
  const TempDir folder;
  folder.write("lab.toml", calibration);
  const auto file =
      folder.write("site.toml", "[[area]]\nname = 'all'\ncalibration = 'lab.toml'\n" + own_keys);
  return load_config(file, ConfigUse::files).counting.areas.at(0);
}

TEST(Calibrate, ProposesALimitBetweenOccupantsAndNeighbours) {
  for (const EstimatorName estimator : {EstimatorName::adaptive, EstimatorName::paper}) {
    for (const int signal : {-46, -58, -72}) {
      const CalibrationResult result =
          calibrate(room_with_neighbours(static_cast<std::int8_t>(signal), {.estimator = estimator}));
      EXPECT_THAT(result.area.boundary.min_signal.value_or(0),
                  testing::AllOf(testing::Gt(signal - 8), testing::Le(signal)));
      EXPECT_NEAR(result.area.calibration.ratio, 1, 0.1);
      EXPECT_EQ(result.area.calibration.spread.variance(10) == 0, estimator == EstimatorName::paper);
      EXPECT_EQ(result.figures.false_vacant, 0);
      EXPECT_FALSE(result.held_out);
    }
  }
}

TEST(Calibrate, KeepsALimitThatTheAreaAlreadyHasAndWarnsOfWhatItLetsIn) {
  const CalibrationResult result = calibrate(counted_classroom(11, {.boundary = {.min_signal = -90}}));
  EXPECT_EQ(result.area.boundary.min_signal, -90);
  EXPECT_GT(result.proposed_limit, -62);
  EXPECT_NEAR(result.area.calibration.ratio, 1, 0.1);
  EXPECT_NEAR(result.area.calibration.background, 30, 1);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("not plausible")));
}

TEST(Calibrate, WarnsOfTooLittleEvidence) {
  const auto too_little = testing::Contains(testing::HasSubstr("too little evidence"));
  EXPECT_THAT(calibrate(counted_classroom(1)).warnings, too_little);
  EXPECT_THAT(calibrate(counted_classroom(5)).warnings, testing::Not(too_little));
}

TEST(Calibrate, ReachesTheSameWeightsAsALiveAreaFromTheSameCounts) {
  LiveRoom learnt;
  for (std::size_t hour = 0; hour < 5; ++hour) learnt.count(hour);
  const CalibrationResult result = calibrate(counted_classroom(5));
  LiveRoom calibrated(classroom(), area_using(calibration_toml(result)));
  for (const std::size_t hour : {5U, 6U}) {
    const Result expected = learnt.result_in(hour);
    const Result actual = calibrated.result_in(hour);
    EXPECT_EQ(actual.calibration, expected.calibration);
    EXPECT_EQ(actual.count->devices, expected.count->devices);
    EXPECT_EQ(actual.count->occupied, expected.count->occupied);
    // The file has four decimals.
    EXPECT_NEAR(actual.count->people, expected.count->people, 0.005);
    EXPECT_NEAR(actual.count->people_low, expected.count->people_low, 0.05);
    EXPECT_NEAR(actual.count->people_high, expected.count->people_high, 0.05);
  }
  EXPECT_DOUBLE_EQ(learnt.learning().ratio.value, result.area.calibration.ratio);
  EXPECT_EQ(learnt.learning().limit->value, result.area.boundary.min_signal);
}

/// Every value that a count follows from, but for the weights of the limits, which may be deleted.
std::string values_of(const std::string& calibration) {
  const AreaSettings area = area_using(calibration);
  const Calibration& read = area.calibration;
  const double limit =
      read.limits.empty() ? area.boundary.min_signal.value_or(0) : limit_of_rung(likeliest_rung(read));
  return fmt::format("{} {} {} {} {} {} {} {} {}", read.ratio, read.ratio_error, limit,
                     area.boundary.softness, read.spread.constant, read.spread.linear, read.spread.quadratic,
                     area.occupied.on, area.occupied.off);
}

/// One of today, and those that have no end line: with channels, without them, and with limits.
std::vector<std::string> whole_calibrations() {
  const std::string today = calibration_toml(calibrate(counted_classroom(3)));
  const std::string lab = read_text_file(source_path("deploy/examples/brno-lab.calibration.toml"), "example");
  return {today, lab, lab.substr(0, lab.find("\n[channels]")),
          lab + today.substr(today.find("\n# How likely"))};
}

std::string as_windows_saves(const std::string& text) {
  std::string saved = "\xEF\xBB\xBF";
  for (const char c : text) saved += c == '\n' ? std::string("\r\n") : std::string(1, c);
  return saved;
}

TEST(CalibrationFile, CutAtAnyByteIsRefusedOrGivesTheSameValues) {
  for (const std::string& whole : whole_calibrations()) {
    const std::string values = values_of(whole);
    const auto channels = area_using(whole).calibration.channels;
    const bool has_end_line = whole.find("# End of") != std::string::npos;
    for (std::size_t size = 0; size < whole.size(); ++size) {
      const std::string cut = whole.substr(0, size);
      try {
        EXPECT_EQ(values_of(cut), values) << cut;
        if (has_end_line) {
          EXPECT_EQ(area_using(cut).calibration.channels, channels) << cut;
        }
      } catch (const UserError& error) {
        if (size < whole.find('(')) continue;
        EXPECT_THAT(error.what(), testing::AllOf(testing::ContainsRegex("cut off|limit"),
                                                 testing::HasSubstr("calibrate again")));
      }
    }
  }
}

TEST(CalibrationFile, OpensAsPeopleEditAndSaveIt) {
  for (const std::string& whole : whole_calibrations()) {
    const std::string without_limits = whole.substr(0, whole.find("\n# How likely"));
    for (const std::string& text : {whole, without_limits, whole.substr(0, whole.find("[limits]"))}) {
      const std::string trimmed = text.substr(0, text.find_last_not_of('\n') + 1);
      for (const std::string& saved :
           {text, trimmed, as_windows_saves(text), as_windows_saves(trimmed),
            "# Room 12\n" + text + "\n# Checked.", text.substr(text.find("version"))}) {
        EXPECT_EQ(values_of(saved), values_of(whole)) << saved;
      }
    }
  }
  EXPECT_EQ(area_using("version = 1\nratio = 2").calibration.ratio, 2);
  EXPECT_EQ(area_using("version = 1\nratio = 2\nmin_signal = -70").boundary.min_signal, -70);
  EXPECT_THAT([] { area_using("version = 1\nratio = 2\nmin_signal = -7"); },
              testing::ThrowsMessage<UserError>(
                  testing::HasSubstr("lab.toml:3: almost no device is heard above -7")));
}

TEST(Calibrate, ALimitOrRatioSetByHandWinsOverTheWeights) {
  const std::string file = calibration_toml(calibrate(counted_classroom(3)));
  EXPECT_TRUE(area_using(file).has_ladder());
  EXPECT_FALSE(area_using(file).learn);
  EXPECT_EQ(area_using(file, "min_signal = -80").boundary.min_signal, -80);
  std::string edited = file;
  edited.insert(edited.find("\nratio = ") + 9, "1");
  for (const AreaSettings& area : {area_using(file, "ratio = 11"), area_using(edited)}) {
    EXPECT_FALSE(area.has_ladder());
    EXPECT_GT(area.calibration.ratio, 10);
    EXPECT_GT(area.boundary.min_signal, -62);
  }
  EXPECT_THROW(area_using(file.substr(0, file.rfind("\"-35\""))), UserError);
}

TEST(Calibrate, OnlyAreasWithoutAKnownRatioLearn) {
  const auto area = [](const std::string& keys) {
    return parse_config("[[area]]\nname = 'a'\n" + keys, "site.toml", ConfigUse::files).counting.areas.at(0);
  };
  for (const char* keys : {"", "ratio = 2\nlearn = true"}) EXPECT_TRUE(area(keys).has_ladder()) << keys;
  for (const char* keys : {"min_signal = -70", "min_signal = 'none'", "estimator = 'paper'\nlearn = true"})
    EXPECT_TRUE(area(keys).learn && !area(keys).has_ladder()) << keys;
  for (const char* keys : {"ratio = 1", "learn = false", "estimator = 'paper'", "camera = {topic = 't'}"})
    EXPECT_FALSE(area(keys).learn) << keys;
  EXPECT_THROW(area("min_signal = 'all'"), UserError);
}

TEST(Calibrate, ProposesNoLimitWithoutSignalLevels) {
  const CalibrationResult result = calibrate(room_with_neighbours(kUnknownSignal));
  EXPECT_FALSE(result.area.boundary.min_signal);
  EXPECT_THAT(result.warnings, testing::Contains(testing::HasSubstr("no signal levels")));
}

TEST(Calibrate, RefusesALimitThatLeavesNothing) {
  EXPECT_THROW(calibrate(room_with_neighbours(-58, {.boundary = {.min_signal = -30}})), UserError);
}

TEST(Calibrate, TheConfigurationLoadsWhatItWrites) {
  const CalibrationResult result = calibrate(room_with_neighbours(-58));
  const TempDir folder;
  folder.write("lab.toml", calibration_toml(result));
  const Config config = load_config(
      folder.write("site.toml", "[[area]]\nname = 'lab'\ncalibration = 'lab.toml'\n"), ConfigUse::files);
  const AreaSettings& loaded = config.counting.areas.at(0);
  const Calibration& fitted = result.area.calibration;
  EXPECT_NEAR(loaded.calibration.ratio, fitted.ratio, 1e-4);
  EXPECT_NEAR(loaded.calibration.ratio_error, fitted.ratio_error, 1e-4);
  EXPECT_NEAR(loaded.calibration.spread.variance(10), fitted.spread.variance(10), 0.01);
  EXPECT_EQ(with_one_boundary(loaded).boundary.min_signal, result.area.boundary.min_signal);
  EXPECT_EQ(loaded.occupied.on, result.area.occupied.on);
  EXPECT_THAT(loaded.calibration.channels, testing::ElementsAre(testing::Pair(2437, 1.0)));
}

}  // namespace
}  // namespace ratecount::test
