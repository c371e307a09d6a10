#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace ratecount::tools {

struct TestOutcome {
  double statistic = 0;
  double p = 1;  ///< The chance of a statistic as large, if the hypothesis holds.
};

/// Neither test is made on fewer values, where its limiting distribution is a poor guide.
inline constexpr std::size_t kFewestTestedValues = 30;

/// The Ljung-Box test of the hypothesis that the values are uncorrelated at lags 1 to `lags`.
/// Absent if there are too few values, or all are equal.
std::optional<TestOutcome> ljung_box(std::span<const double> values, std::size_t lags);

/// The Kolmogorov-Smirnov test of the hypothesis that two samples come from one distribution.
std::optional<TestOutcome> kolmogorov_smirnov(std::vector<double> first, std::vector<double> second);

}  // namespace ratecount::tools
