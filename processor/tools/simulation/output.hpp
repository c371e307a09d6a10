#pragma once

#include <cstdint>
#include <iosfwd>
#include <span>

#include "processor/tools/simulation/scenario.hpp"

namespace ratecount::tools {

/// Writes one radiotap pcap for each of the scenario's sensors, and returns the number of frames in all.
/// It stops early once a stream fails, which the caller checks. Throws UserError for a bad scenario.
std::uint64_t write_simulated_captures(const Scenario& scenario, std::span<std::ostream* const> streams);

/// Writes `time,people,devices`. Each row holds until the next, and a blank row marks the end.
void write_true_counts(const Scenario& scenario, std::ostream& stream);

}  // namespace ratecount::tools
