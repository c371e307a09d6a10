#include <gmock/gmock.h>

#include <cmath>
#include <numeric>

#include "processor/tools/inspection/survey.hpp"
#include "tests/tools/simulation/engine.hpp"

namespace ratecount {
namespace {

using namespace std::chrono_literals;
using testing::HasSubstr;

Findings findings_of(const std::vector<Burst>& bursts, const AreaSettings& area = {}) {
  Survey survey(area);
  for (const Burst& burst : bursts) survey.add(burst);
  return survey.findings();
}

std::vector<double> counting_from(double first) {
  std::vector<double> values(50);
  std::iota(values.begin(), values.end(), first);
  return values;
}

TEST(Statistics, LjungBoxAgreesWithAWorkedExample) {
  // 1, 1, -1, -1... for 40 values has the autocorrelations 1/40 and -38/40.
  std::vector<double> values(40);
  for (std::size_t at = 0; at < values.size(); ++at) values[at] = at % 4 < 2 ? 1 : -1;
  const double statistic = 40 * 42 * (std::pow(1.0 / 40, 2) / 39 + std::pow(38.0 / 40, 2) / 38);
  EXPECT_NEAR(ljung_box(values, 2)->statistic, statistic, 1e-9);
  EXPECT_NEAR(std::log(ljung_box(values, 2)->p), -statistic / 2, 1e-9);  // Chi-squared, two degrees.
  EXPECT_FALSE(ljung_box(std::vector(40, 0.1), 2));
  EXPECT_FALSE(ljung_box(std::span(values).first(10), 2));
}

TEST(Statistics, KolmogorovSmirnovAgreesWithAWorkedExample) {
  const auto shifted = kolmogorov_smirnov(counting_from(0), counting_from(10));
  EXPECT_NEAR(shifted->statistic, 0.2, 1e-12);
  EXPECT_NEAR(shifted->p, 2 * (std::exp(-2) - std::exp(-8)), 1e-6);  // Kolmogorov's series at 0.2 * sqrt(25).
  EXPECT_EQ(kolmogorov_smirnov(counting_from(0), counting_from(0))->p, 1);
  EXPECT_FALSE(kolmogorov_smirnov(counting_from(0), {1, 2}));
}

TEST(Survey, FindsThePapersAssumptionsWhereTheyHold) {
  const Scenario scenario{.duration = 6h,
                          .pattern = CrowdPattern::steady,
                          .people = 20,
                          .stay = 6h,
                          .paper = PaperDevices{IntervalShape::uniform, 60s, 30s}};
  const AreaSettings area{.estimator = EstimatorName::paper};
  const Findings found = findings_of(run_engine(scenario, area).bursts, area);
  EXPECT_EQ(found.random_bursts, 0U);
  EXPECT_THAT(found.channels, testing::ElementsAre(testing::Pair(2437, found.bursts)));
  EXPECT_NEAR(found.intervals.mean, 60, 1.5);
  EXPECT_NEAR(found.intervals.deviation, 30, 1);
  EXPECT_GT(found.intervals.independent->p, 0.05);
  EXPECT_GT(found.intervals.same_in_time->p, 0.05);
  EXPECT_NEAR(found.typical_people, 20, 0.5);
  ASSERT_EQ(found.errors.size(), 7U);
  for (const WindowError& row : found.errors) {
    EXPECT_NEAR(*row.paper * std::sqrt(20 * to_seconds(row.window) * 60) / 30, 1, 0.05);
  }
}

TEST(Survey, RejectsThemForRealisticPhones) {
  const Findings found =
      findings_of(run_engine({.duration = 3h, .pattern = CrowdPattern::steady}, {}).bursts);
  EXPECT_GT(found.random_addresses, found.addresses * 9 / 10);
  EXPECT_LT(found.repeated_addresses, found.addresses / 10);
  EXPECT_LT(found.intervals.independent->p, 0.001);
  EXPECT_THAT(describe_findings(found), HasSubstr("p < 0.001  rejected"));
}

TEST(Survey, DescribesVeryFewBurstsWithoutInventingFigures) {
  EXPECT_THAT(describe_findings(findings_of({})), HasSubstr("No probe request"));
  const Findings found = findings_of({{.id = 1, .signal = -70.F}, {.id = 2, .signal = -71.F}, {.id = 3}});
  EXPECT_EQ(found.signals, (std::map<int, std::uint64_t>{{-75, 1}, {-70, 1}}));
  EXPECT_THAT(describe_findings(found),
              testing::AllOf(HasSubstr("-70 to -66        1  33%"), HasSubstr("unknown        1  33%"),
                             HasSubstr("Too few addresses"), HasSubstr("Too little was heard")));
}

TEST(Survey, WarnsWhenFewManufacturersAddressesStay) {
  const auto report = [](std::uint64_t staying) {
    Survey survey({});
    const Duration stay = std::chrono::minutes{2};
    for (std::uint64_t id = 0; id < 200; ++id) survey.add({.start = Time{stay}, .id = id});
    for (std::uint64_t id = 0; id < staying; ++id)
      survey.add({.start = Time{2 * stay}, .id = id, .gap = stay, .present_for = stay});
    return describe_findings(survey.findings());
  };
  EXPECT_NE(report(6).find("passing traffic"), std::string::npos);
  EXPECT_EQ(report(60).find("passing traffic"), std::string::npos);
}

}  // namespace
}  // namespace ratecount
