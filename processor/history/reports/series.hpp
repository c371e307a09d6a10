#pragma once

// A place's counts over any span, as rows for a chart or an export.

#include <cstddef>
#include <optional>
#include <vector>

#include "processor/history/reports/place_past.hpp"

namespace ratecount::history {

/// Reads the rows that end within a span, both ends included, a piece at a time.
///
/// They are single results where those are still kept, and otherwise the means of quarter-hours. A span with
/// data over more than a month is given in means of an hour or more, unless `every` is set.
class Series {
 public:
  struct Query {
    std::optional<Time> from;  ///< Unset: 24 hours before the newest row.
    Time to = kLatestTime;
    std::optional<Duration> every;  ///< Only the last row of each such span is given.
  };

  Series(PlacePast& past, const Query& query, Time now);

  /// The next rows, oldest first, with an empty `area`. What a mean does not know is NaN, or -1 bursts.
  std::vector<Result> next(PlacePast& past);
  bool finished() const { return finished_; }

 private:
  std::vector<Result> next_fine(PlacePast& past);

  Time from_;  ///< Of the rows still to come.
  Time to_;
  std::optional<Duration> every_;
  std::optional<Duration> coarse_step_;
  std::optional<Result> held_;  ///< A row that a later one of the same `every` may replace.
  bool finished_ = false;
};

}  // namespace ratecount::history
