#include <gtest/gtest.h>

#include <cmath>

#include "processor/tools/calibration/fit.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

/// Three classes a day, of people who carry 1.5 devices on average. One window stands for each.
std::vector<Sample> classes(int days, double variance_per_person, unsigned seed) {
  std::mt19937_64 random(seed);
  std::vector<Sample> samples;
  for (int index = 0; index < 3 * days; ++index) {
    const double people = 20 + static_cast<double>(random() % 40);
    const double read = std::normal_distribution(people, std::sqrt(variance_per_person * people))(random);
    samples.push_back({kNoon + index / 3 * 24h + index % 3 * 2h, people, {.devices = 1.5 * read}});
  }
  return samples;
}

TEST(Fit, FindsTheRatioAndAnIntervalThatHoldsOnOtherDays) {
  for (const double variance : {0.3, 2.0}) {
    const Calibration fitted = fit_calibration(classes(100, variance, 1), EstimatorName::adaptive);
    EXPECT_NEAR(fitted.ratio, 1.5, 0.05);
    EXPECT_NEAR(measure(recalibrated(classes(300, variance, 2), fitted, {})).coverage, 0.95, 0.03)
        << variance;
  }
}

TEST(Fit, OneSpotCountClaimsNoPrecision) {
  const std::vector<Sample> spot{{kNoon, 10, {.devices = 12}}};
  const Calibration fitted = fit_calibration(spot, EstimatorName::adaptive);
  EXPECT_DOUBLE_EQ(fitted.ratio, 1.2);
  EXPECT_GT(fitted.ratio_error, 0.3);
  EXPECT_GT(fitted.spread.linear, 0.9 * kTypicalSpread.linear);
}

TEST(Fit, MoreWindowsOfTheSamePeopleAreNoMoreEvidence) {
  std::vector<Sample> samples{{kNoon, 10, {.devices = 12}}};
  const double error = fit_calibration(samples, EstimatorName::adaptive).ratio_error;
  for (int step = 1; step < 30; ++step) samples.push_back({kNoon + step * 3min, 10, {.devices = 12}});
  EXPECT_DOUBLE_EQ(fit_calibration(samples, EstimatorName::adaptive).ratio_error, error);
}

TEST(Fit, DaysThatDisagreeRaiseTheRatioError) {
  const std::vector<Sample> samples{{kNoon, 100, {.devices = 100}}, {kNoon + 24h, 100, {.devices = 300}}};
  EXPECT_DOUBLE_EQ(fit_calibration(samples, EstimatorName::adaptive).ratio_error, 0.5);
}

TEST(Fit, ThePaperEstimatorKeepsThePapersErrorModel) {
  EXPECT_EQ(fit_calibration(classes(5, 1, 1), EstimatorName::paper).spread.variance(10), 0);
}

/// An hour that is empty but reads as `background`, then an hour with `people`.
std::vector<Sample> empty_then_busy(double background, double people) {
  std::vector<Sample> samples;
  samples.reserve(40);
  for (int step = 0; step < 40; ++step) {
    samples.push_back(
        {kNoon + step * 3min, step < 20 ? 0 : people, {.devices = step < 20 ? background : people}});
  }
  return samples;
}

TEST(Fit, OccupiedRisesJustAboveTheNeighbours) {
  EXPECT_EQ(fit_occupied(empty_then_busy(0.2, 10), {}, {}).on, OccupiedSettings{}.on);
  EXPECT_EQ(fit_occupied(empty_then_busy(1.7, 10), {}, {}).on, 2);
}

TEST(Fit, OccupiedNeverRisesAboveThePeople) {
  EXPECT_LE(fit_occupied(empty_then_busy(1.7, 1), {}, {}).on, 1);
}

TEST(Fit, ALimitThatLeavesNoDeviceIsNeverChosen) {
  const std::vector<Sample> unheard{{kNoon, 10, {}}};
  EXPECT_TRUE(std::isinf(limit_cost(unheard, -70)));
}

}  // namespace
}  // namespace ratecount::test
