#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/learning/passing_traffic.hpp"
#include "processor/tools/inspection/statistics.hpp"
#include "schemas/time.hpp"

namespace ratecount::tools {

/// The times between bursts of one address, in seconds.
struct IntervalFindings {
  /// The upper edge of each bin but the last.
  static constexpr std::array kBinEdges{10, 20, 40, 80, 160, 320};
  static constexpr std::size_t kLags = 10;

  std::size_t count = 0;
  double mean = 0;
  double deviation = 0;
  double median = 0;
  std::array<std::uint64_t, kBinEdges.size() + 1> bins{};
  std::optional<TestOutcome> independent;      ///< Of each address's successive intervals.
  std::optional<TestOutcome> same_in_time;     ///< The earlier half against the later.
  std::optional<TestOutcome> same_by_address;  ///< Random addresses against fixed ones.
};

/// What to expect of one window length while somebody is there.
struct WindowError {
  Duration window{};
  double bursts = 0;
  /// The relative standard error of devices, by the paper's error model and by the default estimator's.
  std::optional<double> paper;
  double adaptive = 0;
  double people_margin = 0;  ///< Half the 95% interval of the area's estimator, in people.
};

/// What one sensor or area hears.
struct Findings {
  static constexpr int kSignalBin = 5;

  Time first;
  Time last;
  std::uint64_t frames = 0;
  std::uint64_t bursts = 0;
  double bursts_inside = 0;
  std::uint64_t random_bursts = 0;
  std::uint64_t shared_bursts = 0;  ///< Heard by several sensors.
  std::uint64_t addresses = 0;      ///< Pseudonyms, so an address counts again after each rotation.
  std::uint64_t random_addresses = 0;
  std::uint64_t repeated_addresses = 0;
  std::map<std::uint16_t, std::uint64_t> channels;  ///< Bursts by MHz; 0 is unknown.
  std::map<int, std::uint64_t> signals;             ///< Bursts by the lowest dBm of their bin.
  counting::PassingTraffic traffic;
  IntervalFindings intervals;
  double typical_people = 0;  ///< The mean estimate while somebody is there.
  std::vector<WindowError> errors;
};

/// The findings for a terminal of 80 columns.
std::string describe_findings(const Findings& findings);

}  // namespace ratecount::tools
