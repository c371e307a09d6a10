#include <gtest/gtest.h>

#include <cmath>

#include "processor/counting/learning/head_count_fit.hpp"
#include "processor/counting/learning/steady_fit.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/tools/calibration/fit.hpp"
#include "tests/tools/accuracy/phones.hpp"

namespace ratecount::test {
namespace {

Observation observed(Duration at, double people, double devices) {
  Observation observation{kNoon + at, people};
  observation.devices.fill(static_cast<float>(devices));
  return observation;
}

/// Classes of people who carry `ratio` devices on average, two hours apart.
std::vector<Observation> classes(int number, double ratio, double variance_per_person, unsigned seed,
                                 Duration from = {}) {
  std::mt19937_64 random(seed);
  std::vector<Observation> observations;
  for (int index = 0; index < number; ++index) {
    const double people = 20 + static_cast<double>(random() % 40);
    const double read = std::normal_distribution(people, std::sqrt(variance_per_person * people))(random);
    observations.push_back(observed(from + index * 2h, people, ratio * read));
  }
  return observations;
}

Calibration latest_fit(const std::vector<Observation>& observations) {
  return fit_latest(prior_weights({}), observations).calibration;
}

TEST(Fit, FindsTheRatioAndAnIntervalThatHoldsOnOtherDays) {
  for (const double variance : {0.4, 2.0}) {
    const Calibration fitted =
        fit_steady(prior_weights({}), classes(200, 1.5, variance, 1), OldCounts::keep_their_weight);
    EXPECT_NEAR(fitted.ratio, 1.5, 0.05);
    const auto held = std::ranges::count_if(classes(1000, 1.5, variance, 2), [&](const Observation& each) {
      const Estimate people = weighted_people(fitted, each.devices);
      return people.low <= each.people && each.people <= people.high;
    });
    EXPECT_NEAR(static_cast<double>(held), 960, 35) << variance;
  }
}

TEST(Fit, OneHeadCountClaimsNoPrecision) {
  const Calibration fitted = latest_fit({observed(0s, 10, 12)});
  EXPECT_GT(fitted.ratio_error, 0.2);
  EXPECT_EQ(grade_of(fitted), CalibrationGrade::rough);
}

TEST(Fit, OneLargeGroupIsNoGoodCalibration) {
  EXPECT_EQ(grade_of(latest_fit({observed(0s, 500, 500)})), CalibrationGrade::rough);
}

TEST(Fit, CountingTheSamePeopleAgainIsLittleMoreEvidence) {
  std::vector<Observation> again;
  again.reserve(10);
  for (int minute = 0; minute < 10; ++minute) again.push_back(observed(minute * 1min, 10, 12));
  EXPECT_GT(latest_fit(again).ratio_error, 0.9 * latest_fit({again[0]}).ratio_error);
}

TEST(Fit, CountsFadeWithNewerCountsAndNotWithTime) {
  std::vector<Observation> old_and_new = classes(40, 1.0, 0.1, 1);
  std::vector<Observation> years_apart = old_and_new;
  std::ranges::copy(classes(40, 1.2, 0.1, 2, 100h), std::back_inserter(old_and_new));
  std::ranges::copy(classes(40, 1.2, 0.1, 2, 20'000h), std::back_inserter(years_apart));
  EXPECT_NEAR(latest_fit(old_and_new).ratio, 1.16, 0.03);
  EXPECT_DOUBLE_EQ(latest_fit(years_apart).ratio, latest_fit(old_and_new).ratio);
}

TEST(Fit, CountsOfTheEmptyAreaDoNotWashOutTheRatio) {
  std::vector<Observation> observations = classes(10, 1.8, 0.1, 1);
  const double ratio = latest_fit(observations).ratio;
  for (int night = 1; night < 100; ++night) observations.push_back(observed(night * 24h, 0, 0));
  EXPECT_NEAR(latest_fit(observations).ratio, ratio, 0.01);
}

TEST(Fit, OneOddClassCountedThriceIsReportedButUndoesNothing) {
  std::vector<Observation> observations = classes(20, 1, 0.1, 1);
  for (int minute = 0; minute < 3; ++minute) observations.push_back(observed(50h + minute * 1min, 30, 80));
  const HeadCountFit fit = fit_latest(prior_weights({}), observations);
  EXPECT_TRUE(fit.no_longer_fits);
  EXPECT_NEAR(fit.calibration.ratio, 1, 0.05);
}

TEST(Fit, EnoughCountsOutweighThePriorEvenForAnOddRatio) {
  EXPECT_NEAR(latest_fit(classes(6, 6, 0.1, 1)).ratio, 6, 0.6);
}

TEST(Fit, CountingAPersonAloneKeepsTheThresholdLow) {
  std::vector<Observation> observations = classes(5, 1, 0.1, 1);
  EXPECT_EQ(latest_fit(observations).occupied_on, 1.5);
  observations.push_back(observed(50h, 1, 1));
  EXPECT_EQ(latest_fit(observations).occupied_on, OccupiedSettings{}.on);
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

}  // namespace
}  // namespace ratecount::test
