#pragma once

#include "processor/counting/spans.hpp"

namespace ratecount {

/// The windows of an area or a group that already have a count. A replay never replaces a count. A live count
/// does replace a replayed one, so that a replay cannot block live counting.
struct CountedWindows {
  Spans live;
  Spans replayed;

  /// Whether the window that ends at `end` already has a count that a new live or replayed one may not
  /// replace.
  bool has(Time end, bool replay) const { return live.reaches(end) || (replay && replayed.reaches(end)); }
  void add(Span last_step, bool replay) { (replay ? replayed : live).add(last_step); }
};

}  // namespace ratecount
