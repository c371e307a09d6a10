#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>

#include "processor/counting/burst.hpp"

namespace ratecount::tools {

/// What the rival methods keep of a Burst.
struct HeardBurst {
  Time start;
  Time last;
  std::uint64_t id = 0;
  std::uint64_t kind = 0;
  bool local = false;
  std::int16_t first_sequence = kUnknownSequence;
  std::int16_t last_sequence = kUnknownSequence;
  Signals signals;

  static HeardBurst of(const Burst& burst) {
    return {burst.start,          burst.last,          burst.id,     burst.kind, burst.local,
            burst.first_sequence, burst.last_sequence, burst.signals};
  }
};

/// A device that is silent for longer than this counts as a new one.
inline constexpr Duration kLongestLink = std::chrono::minutes{10};

/// Two bursts by their positions in a capture.
struct BurstPair {
  std::size_t earlier = 0;
  std::size_t later = 0;

  bool operator==(const BurstPair&) const = default;
};

}  // namespace ratecount::tools
