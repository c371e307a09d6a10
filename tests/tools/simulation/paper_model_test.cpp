#include <gtest/gtest.h>

#include <cmath>

#include "processor/tools/simulation/truth.hpp"
#include "tests/tools/simulation/engine.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;

/// The estimator `paper` against the truth, over windows that do not overlap.
struct PaperScore {
  double ratio = 0;           ///< Mean estimate / mean truth.
  double error = 0;           ///< Root mean square, in devices.
  double modelled_error = 0;  ///< The root mean square of devices_sd.
  double coverage = 0;        ///< Of the 95% interval.
};

PaperScore score_paper(const Scenario& scenario, Duration window) {
  double estimate = 0, truth = 0, squares = 0, variance = 0, covered = 0, windows = 0;
  const AreaSettings area{.window = window, .step = window, .estimator = EstimatorName::paper};
  for (const Result& result : run_engine(scenario, area).results) {
    // In the first hour the mean interval still rests on a few short ones.
    if (result.status != Status::ok || result.time <= scenario.start + 1h) continue;
    const double real = mean_true_count(scenario, result.time - window, result.time).devices;
    estimate += result.count->devices;
    truth += real;
    squares += std::pow(result.count->devices - real, 2);
    variance += std::pow(result.count->devices_sd, 2);
    covered += std::abs(result.count->devices - real) <= kDeviationsFor95 * result.count->devices_sd ? 1 : 0;
    ++windows;
  }
  return {estimate / truth, std::sqrt(squares / windows), std::sqrt(variance / windows), covered / windows};
}

class PaperModel : public testing::TestWithParam<IntervalShape> {
 protected:
  static Scenario crowd(int people, CrowdPattern pattern) {
    return {
        .duration = 36h, .pattern = pattern, .people = people, .stay = 2h, .paper = PaperDevices{GetParam()}};
  }
};

TEST_P(PaperModel, IsUnbiasedOnACrowdThatComesAndGoes) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    Scenario scenario = crowd(16, CrowdPattern::library);
    scenario.seed = seed;
    EXPECT_NEAR(score_paper(scenario, 15min).ratio, 1, 0.03) << "seed " << seed;
  }
}

TEST_P(PaperModel, ErrsAsItsErrorModelSays) {
  const PaperScore base = score_paper(crowd(6, CrowdPattern::steady), 5min);
  const PaperScore longer = score_paper(crowd(6, CrowdPattern::steady), 20min);
  const PaperScore larger = score_paper(crowd(24, CrowdPattern::steady), 5min);
  for (const PaperScore& score : {base, longer, larger}) {
    EXPECT_NEAR(score.ratio, 1, 0.03);
    EXPECT_NEAR(score.error / score.modelled_error, 1, 0.15);
    EXPECT_GE(score.coverage, 0.9);
  }
  // Four times the window halves the error, and four times the crowd doubles it.
  EXPECT_NEAR(longer.error / base.error, 0.5, 0.1);
  EXPECT_NEAR(larger.error / base.error, 2, 0.3);
}

std::string shape_name(const testing::TestParamInfo<IntervalShape>& shape) {
  return std::array{"exponential", "uniform", "lognormal"}.at(static_cast<std::size_t>(shape.param));
}

INSTANTIATE_TEST_SUITE_P(Intervals, PaperModel,
                         testing::Values(IntervalShape::exponential, IntervalShape::uniform,
                                         IntervalShape::lognormal),
                         shape_name);

}  // namespace
}  // namespace ratecount
