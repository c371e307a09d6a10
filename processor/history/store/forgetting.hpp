#pragma once

// All that deletes counts or head counts for good.

#include <cstdint>

#include "processor/history/store/days.hpp"

namespace ratecount::history {

struct Forgotten {
  double seconds = 0;  ///< The time with data.
  std::int64_t head_counts = 0;
};

/// A span of whole quarter-hours.
struct SpanToForget {
  Time from;
  Time to = kLatestTime;
  bool only_replayed = false;  ///< Head counts then stay too.
};

/// Deletes a place's counts and head counts in the span, and the sums of the groups that it was part of then.
Forgotten forget_span(Database& database, PlaceId place, const SpanToForget& span);

/// Deletes a place with all that it has. The sums of its groups stay.
Forgotten forget_place(Database& database, PlaceId place);

/// Deletes every place's counts and events of the days that ended before `time`. Head counts stay, because
/// they are the areas' calibration.
void forget_before(Database& database, Time time);

}  // namespace ratecount::history
