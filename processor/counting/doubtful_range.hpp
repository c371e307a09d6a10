#pragma once

// A doubtful count's range covers the doubt, so that an output can act on the range alone.

#include <algorithm>

#include "processor/counting/result.hpp"

namespace ratecount::counting {

/// Widens the range of a live area's count by what its sensors did not hear, or heard in error.
/// `boundary_is_off` says that it was counted within a set boundary that no longer fits.
inline void cover_doubts(Result& result, double full_room, bool boundary_is_off) {
  const Doubts& doubts = result.doubts;
  Count& count = *result.count;
  const bool any_number =
      doubts.has(Doubt::records_lost) || doubts.has(Doubt::channels_moved) || boundary_is_off;
  result.lower_bound = doubts.has(Doubt::part_missing) || doubts.has(Doubt::records_lost);
  if (result.lower_bound) count.occupied = true;  // Nobody can say that it is vacant.
  if (any_number || doubts.has(Doubt::part_missing))
    count.people_high = std::max(count.people_high, full_room);
  if (any_number || doubts.has(Doubt::neighbour_missing)) count.people_low = 0;
}

/// Lets a group's count allow for one of its areas being full.
inline void cover_missing_area(Count& group, const Count& full_area) {
  group.occupied = true;
  group.people_high += full_area.people;
  if (full_area.ventilation) group.ventilation = group.ventilation.value_or(0) + *full_area.ventilation;
}

}  // namespace ratecount::counting
