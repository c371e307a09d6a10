#pragma once

#include <span>
#include <vector>

#include "processor/tools/evaluation/heard_burst.hpp"

namespace ratecount::tools {

/// Some phones change their address several times in one scan, which no pair that shares an address can
/// teach. This makes one burst of such a scan, by the default estimator's rule: the same kind within a
/// second. Addresses that are heard more than once are left as they are.
std::vector<HeardBurst> join_scans(std::span<const HeardBurst> bursts);

/// Learned association, after Tan and Chan (INFOCOM 2021). Bursts that share an address are one device, and
/// train a LinkScore. A minimum-cost flow then links the last burst of a random address to the first of
/// another. The time grows in proportion to the bursts, and no pseudonym's value affects the result.
///
/// Takes bursts in order of their start. Returns the pairs of successive bursts of each device, in order of
/// the later one, or none if too few addresses repeat to learn from.
std::vector<BurstPair> associate(std::span<const HeardBurst> bursts);

}  // namespace ratecount::tools
