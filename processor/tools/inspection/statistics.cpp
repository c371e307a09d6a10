#include "processor/tools/inspection/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/kolmogorov_smirnov.hpp>
#include <cmath>
#include <numeric>

namespace ratecount::tools {

std::optional<TestOutcome> ljung_box(std::span<const double> values, std::size_t lags) {
  if (values.size() < std::max(kFewestTestedValues, 2 * lags)) return {};
  if (std::ranges::min(values) == std::ranges::max(values)) return {};
  const auto size = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / size;
  const auto covariance = [&](std::size_t lag) {
    double sum = 0;
    for (std::size_t at = lag; at < values.size(); ++at)
      sum += (values[at] - mean) * (values[at - lag] - mean);
    return sum;
  };
  const double variance = covariance(0);
  double statistic = 0;
  for (std::size_t lag = 1; lag <= lags; ++lag) {
    statistic +=
        size * (size + 2) * std::pow(covariance(lag) / variance, 2) / (size - static_cast<double>(lag));
  }
  const boost::math::chi_squared law(static_cast<double>(lags));
  return TestOutcome{statistic, cdf(complement(law, statistic))};
}

std::optional<TestOutcome> kolmogorov_smirnov(std::vector<double> first, std::vector<double> second) {
  if (std::min(first.size(), second.size()) < kFewestTestedValues) return {};
  std::ranges::sort(first);
  std::ranges::sort(second);
  const auto share_up_to = [](const std::vector<double>& sample, double value) {
    return static_cast<double>(std::ranges::upper_bound(sample, value) - sample.begin()) /
           static_cast<double>(sample.size());
  };
  double distance = 0;
  for (const std::vector<double>* sample : {&first, &second}) {
    for (const double value : *sample) {
      distance = std::max(distance, std::abs(share_up_to(first, value) - share_up_to(second, value)));
    }
  }
  const double size = 1 / (1 / static_cast<double>(first.size()) + 1 / static_cast<double>(second.size()));
  const boost::math::kolmogorov_smirnov_distribution<double> law(size);
  return TestOutcome{distance, cdf(complement(law, distance))};
}

}  // namespace ratecount::tools
