#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>

#include "processor/counting/people.hpp"
#include "processor/counting/spans.hpp"

namespace ratecount::counting {

/// A value for each rung of the ladder of signal limits, from the faintest limit to the strongest. Where the
/// boundary is set, or signals are unknown, all rungs are equal.
using Ladder = std::array<float, kRungs>;

/// How many rungs count a burst of this signal. The first rung counts everything that is heard, and a burst
/// of unknown signal passes every limit.
inline std::size_t rungs_reached(std::optional<float> signal) {
  if (!signal) return kRungs;
  const double rung = (*signal - limit_of_rung(0)) / kRungSpacing;
  return 1 + static_cast<std::size_t>(std::clamp(rung, 0.0, double{kRungs - 1}));
}

/// The devices on either side of a crowd's arrival or departure.
struct Sides {
  Ladder quiet{};
  Ladder busy{};
};

/// The devices of one window at every limit.
struct WindowLadder {
  Time end;
  bool lacks_records = false;  ///< As grade.hpp says of its result.
  Ladder devices{};
  Ladder devices_sd{};
  /// The part of the window that does not overlap the previous window, so that parts can be added up.
  Span part;
  double part_seconds = 0;  ///< The time listened in it.
  Ladder part_device_seconds{};
};

}  // namespace ratecount::counting
