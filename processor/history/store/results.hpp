#pragma once

// The results of the last days, and the quarter-hours that are summed from them.

#include <optional>
#include <span>
#include <vector>

#include "processor/counting/spans.hpp"
#include "processor/history/store/days.hpp"

namespace ratecount::history {

struct Row {
  Result result;  ///< It has a count.
  Duration span;  ///< The time before its end that it stands for: its last step.
  /// Whether it may replace a live row, because that was stamped by a clock which has been put back since.
  bool overrules = false;
};

/// Where the step is longer than the window, nobody counted the rest of it.
inline Row row_of(Result result, Duration step) {
  const Duration span = std::min(step, result.window);
  return {std::move(result), span};
}

/// Takes rows in any order, and skips those of unknown places. A live count is never replaced, except by a
/// row that overrules it or completes a group's lower bound. So adding rows twice changes nothing.
void add_rows(Database& database, std::span<const Row> rows);

/// The first `most` rows that end within the span, both ends included. Their `area` is left empty.
std::vector<Row> rows_between(Database& database, PlaceId place, Time from, Time to, std::int64_t most);
/// The newest row that ends no later than `time`.
std::optional<Row> last_row(Database& database, PlaceId place, Time time);
/// The time that the live rows stand for which end after `time`.
counting::Spans live_spans_after(Database& database, PlaceId place, Time time);

}  // namespace ratecount::history
