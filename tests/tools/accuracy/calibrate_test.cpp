#include <gmock/gmock.h>

#include "common/error.hpp"
#include "processor/config/config.hpp"
#include "processor/tools/calibration/calibration_text.hpp"
#include "tests/support/temp_dir.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

/// Five people with two devices each are there for the first hour. Ten neighbours, 8 dB fainter, for the
/// second half of it and beyond.
Trial room_with_neighbours(std::int8_t signal, const AreaSettings& area = {}) {
  Air air;
  air.add(10, {.addresses = 0, .signal = signal, .until = 1h});
  if (signal != kUnknownSignal) {
    air.add(10, {.addresses = 0, .signal = static_cast<std::int8_t>(signal - 8), .from = 30min});
  }
  const HeadCounts series{{{kNoon, 5}, {kNoon + 1h, 0}, {kNoon + 2h, {}}}};
  return {{.areas = {area}}, 0, air.recording(), {.series = {series}}};
}

TEST(Calibrate, ProposesALimitBetweenOccupantsAndNeighbours) {
  for (const int signal : {-58, -72}) {
    const CalibrationResult result = calibrate(room_with_neighbours(static_cast<std::int8_t>(signal)));
    EXPECT_THAT(result.area.boundary.min_signal.value_or(0),
                testing::AllOf(testing::Gt(signal - 8), testing::Le(signal)));
    EXPECT_NEAR(result.area.calibration.ratio, 2, 0.1);
    EXPECT_EQ(result.figures.false_vacant, 0);
    EXPECT_FALSE(result.held_out);
  }
}

TEST(Calibrate, FitsTheRatioToALimitThatTheAreaAlreadyHas) {
  const CalibrationResult result = calibrate(room_with_neighbours(-58, {.boundary = {.min_signal = -90}}));
  EXPECT_EQ(result.area.boundary.min_signal, -90);
  EXPECT_GT(result.proposed_limit, -66);
  EXPECT_GT(result.area.calibration.ratio, 2.5);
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
  EXPECT_EQ(loaded.boundary.min_signal, result.area.boundary.min_signal);
  EXPECT_EQ(loaded.occupied.on, result.area.occupied.on);
  EXPECT_THAT(loaded.calibration.channels, testing::ElementsAre(testing::Pair(2437, 1.0)));
}

}  // namespace
}  // namespace ratecount::test
