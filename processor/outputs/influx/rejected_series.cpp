#include "processor/outputs/influx/rejected_series.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::outputs {
namespace {

/// All before the first space that is not escaped. No name ends in a backslash.
std::string_view series_of(std::string_view line) {
  std::size_t end = line.find(' ');
  while (end != std::string_view::npos && end > 0 && line[end - 1] == '\\') end = line.find(' ', end + 1);
  return line.substr(0, end);
}

constexpr auto kTimeOfRejection = [](const auto& entry) { return entry.second.time; };

}  // namespace

std::string_view measurement_of(std::string_view line) { return line.substr(0, line.find_first_of(", \n")); }

void RejectedSeries::reject(std::string_view line, std::string cause, Duration now) {
  constexpr std::size_t kMostSeries = 1000;
  by_series_.insert_or_assign(std::string(series_of(line)), Rejection{now, std::move(cause)});
  if (by_series_.size() > kMostSeries)
    by_series_.erase(std::ranges::min_element(by_series_, {}, kTimeOfRejection));
}

void RejectedSeries::accept(std::string_view lines) {
  while (!by_series_.empty() && !lines.empty()) {
    const std::string_view line = lines.substr(0, lines.find('\n'));
    if (const auto found = by_series_.find(series_of(line)); found != by_series_.end())
      by_series_.erase(found);
    lines.remove_prefix(std::min(line.size() + 1, lines.size()));
  }
}

std::string RejectedSeries::problem(Duration now) const {
  const auto latest = std::ranges::max_element(by_series_, {}, kTimeOfRejection);
  return latest != by_series_.end() && now - latest->second.time < kReportedFor ? latest->second.cause : "";
}

}  // namespace ratecount::outputs
