#include "processor/tools/evaluation/truth.hpp"

#include <algorithm>
#include <ranges>

namespace ratecount::tools {
namespace {

bool is_whole(const Result& result) { return result.count && result.status != Status::partial; }

const Result* last_window_around(std::span<const Result> results, Time time) {
  for (const Result& result : results | std::views::reverse) {
    if (result.time < time) break;
    if (is_whole(result) && result.time - result.window <= time) return &result;
  }
  return nullptr;
}

}  // namespace

std::vector<Sample> Truth::match(std::span<const Result> results) const {
  std::vector<Sample> samples;
  for (const Result& result : results) {
    if (!is_whole(result)) continue;
    for (const HeadCounts& counts : series) {
      const std::optional<double> mean = counts.mean(result.time - result.window, result.time);
      if (!mean) continue;
      samples.push_back({result.time, *mean, *result.count});
      break;
    }
  }
  for (const HeadCount& spot : spots) {
    const Result* result = last_window_around(results, spot.time);
    if (result != nullptr && spot.people)
      samples.push_back({result->time, *spot.people, *result->count, true});
  }
  std::ranges::sort(samples, {}, &Sample::time);
  return samples;
}

}  // namespace ratecount::tools
