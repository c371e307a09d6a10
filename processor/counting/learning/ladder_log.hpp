#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <optional>

#include "processor/counting/learning/ladder.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// A head count is compared with the devices of this much time on either side of it.
inline constexpr Duration kHeadCountReach = std::chrono::seconds{450};

/// An area's past devices at every limit, in slots that do not depend on its window or step.
class LadderLog {
 public:
  struct Mean {
    Ladder devices{};
    double seconds = 0;          ///< The time listened.
    std::optional<Sides> sides;  ///< If a crowd came or went in that time.
  };

  /// Windows come in order of time. One that goes back, as a new replay may, empties the log first.
  void add(const WindowLadder& window);
  void forget_before(Time time);

  /// The mean within kHeadCountReach of `time`; nothing if the sensors listened for hardly any of that time.
  std::optional<Mean> around(Time time) const;

 private:
  friend struct Stored<LadderLog>;

  static constexpr Duration kSlotLength = std::chrono::minutes{3};

  /// Packed into 48 bytes, since a large site keeps a million of them.
  struct Slot {
    std::uint32_t number = 0;                   ///< Since 1970.
    std::uint16_t centiseconds = 0;             ///< Listened.
    std::array<std::uint16_t, kRungs> roots{};  ///< Scaled square roots of the mean devices.

    Time start() const { return Time{} + number * kSlotLength; }
  };

  std::optional<Mean> mean_of(Span wanted) const;
  void add_to_slot(Time start, double share, const WindowLadder& window);

  std::deque<Slot> slots_;
  Time end_;
  /// The sums behind the last slot, so that short steps add up without rounding.
  Ladder last_device_seconds_{};
  double last_seconds_ = 0;
};

}  // namespace ratecount::counting
