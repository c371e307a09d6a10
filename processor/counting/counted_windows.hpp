#pragma once

#include "processor/counting/spans.hpp"

namespace ratecount {

/// The windows of an area or a group that have had their count. A replay never replaces a count. A live count
/// replaces a replayed one, so that a replay cannot keep the present from being counted.
struct CountedWindows {
  Spans live;
  Spans replayed;

  /// Whether a count of this kind would come too late for the window that ends at `end`.
  bool has(Time end, bool replay) const { return live.reaches(end) || (replay && replayed.reaches(end)); }
  void add(Span last_step, bool replay) { (replay ? replayed : live).add(last_step); }
};

}  // namespace ratecount
