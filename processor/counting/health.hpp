#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "schemas/batch.hpp"

namespace ratecount {

enum class SensorState : std::uint8_t {
  ok,
  silent,       ///< No batch for longer than the wait, or none yet.
  offline,      ///< It announced that it was stopping, or the broker sent its last will.
  deaf,         ///< It reports, but its radio hears nothing.
  flooded,      ///< More new addresses than any crowd makes.
  wrong_key,    ///< Its key or date is wrong, so its pseudonyms differ from its neighbours'.
  wrong_clock,  ///< The times in its last batch could not be converted to true time.
};

constexpr std::string_view name_of(SensorState state) {
  constexpr std::string_view kNames[] = {"ok",      "silent",    "offline",    "deaf",
                                         "flooded", "wrong_key", "wrong_clock"};
  return kNames[static_cast<std::size_t>(state)];
}

/// What became of one sensor's messages, as running totals.
struct SensorCounters {
  std::uint64_t records = 0;            ///< Received, apart from duplicate batches.
  std::uint64_t without_signal = 0;     ///< Records whose signal is unknown.
  std::uint64_t late = 0;               ///< Records for a window that was already closed.
  std::uint64_t mistimed = 0;           ///< Records whose true time could not be determined.
  std::uint64_t flood = 0;              ///< Records refused by the limits on addresses.
  std::uint64_t wrong_key = 0;          ///< Records left out in the state wrong_key.
  std::uint64_t unassigned = 0;         ///< Records that no area listens to.
  std::uint64_t duplicate_batches = 0;  ///< Delivered again.
  std::uint64_t lost_batches = 0;       ///< Numbered by the sensor, never delivered.
};

struct SensorHealth {
  std::string name;
  SensorState state = SensorState::silent;
  std::optional<Time> last_heard;  ///< Arrival of its last batch.
  Duration skew{};                 ///< How far its clock is ahead, as corrected; 0 within the tolerance.
  SensorCounters counters;
  SnifferTotals totals;          ///< As the sniffer last reported them.
  bool replay_finished = false;  ///< It has sent only replays, and the last one is complete.
  bool only_replays = false;     ///< It has sent replays, and has never reported live.
};

}  // namespace ratecount
