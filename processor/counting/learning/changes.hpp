#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "processor/counting/learning/observation.hpp"

namespace ratecount::counting {

/// Fewer head counts than this are not yet believed, so later ones contradict them without a warning.
inline constexpr std::size_t kCountsToSettle = 3;

/// The point from which head counts contradict the earlier ones.
struct Change {
  std::size_t first = 0;        ///< The first count after it.
  std::optional<double> shift;  ///< In dB, if the signals have moved. Otherwise people carry other devices.
  bool had_settled = false;     ///< Whether the earlier counts were enough to be believed.
};

struct Changes {
  std::optional<Change> first;  ///< Later ones are found by asking again from there.
  bool under_way = false;       ///< The latest counts contradict the others, but are of one occasion.
};

/// Checks each observation against those before it. They must be in order of time.
Changes find_change(const Calibration& prior, std::span<const Observation> observations);

/// The signal that the people of a head count reach: the limit at which there is a device for every other
/// one. It hardly depends on what they carry. Nothing for a few people, or without signals.
std::optional<double> level_of(const Observation& observation);

}  // namespace ratecount::counting
