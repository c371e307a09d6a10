#pragma once

#include <span>
#include <vector>

#include "processor/tools/evaluation/figures.hpp"
#include "processor/tools/tables/head_counts.hpp"

namespace ratecount::tools {

/// All that is known about who was really in an area.
struct Truth {
  std::vector<HeadCounts> series;  ///< In each, a row holds until the next.
  std::vector<HeadCount> spots;    ///< Each describes one moment.

  bool has_only_spots() const { return series.empty(); }

  /// Pairs one area's results, in order of time, with the truth. Windows that the captures or a series
  /// cover only in part are left out. A spot count takes the last window that contains it, which is right
  /// too if its author meant "from now on".
  std::vector<Sample> match(std::span<const Result> results) const;
};

}  // namespace ratecount::tools
