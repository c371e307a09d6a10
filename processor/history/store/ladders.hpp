#pragma once

// The devices at every signal limit, which are kept so that later head counts can correct the past.

#include <optional>
#include <string>

#include "processor/history/correction.hpp"
#include "processor/history/store/days.hpp"

namespace ratecount::history {

/// A varint for each limit: the step from the one before, in 64ths of the root of the devices. Zeros at the
/// end are left out.
std::string pack_ladder(std::span<const float> devices);
counting::Ladder unpack_ladder(std::string_view bytes);

/// The correction that applies to an area's quarters from `since` on.
struct CorrectionInForce {
  Correction correction;
  Time since;
};

std::optional<CorrectionInForce> correction_of(Database& database, PlaceId area);

/// Keeps a quarter's ladder, and returns the quarter as reports are to show it.
Usage keep_ladder(Database& database, PlaceId area, Time start, CountedQuarter quarter,
                  const std::optional<CorrectionInForce>& in_force);

void forget_ladder(Database& database, PlaceId area, Time start);

/// Works the area's past out again with what its head counts say of the span `holds`, back to the last
/// change of its sensors at most. Once a good calibration has stood for four weeks, what it has corrected is
/// final.
void correct_past(Database& database, PlaceId area, const Correction& correction, counting::Span holds,
                  Time now);

/// Lets the next correction reach final quarters too, if a head count for `time` had a part in them.
void reopen_past(Database& database, PlaceId area, Time time);

}  // namespace ratecount::history
