#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "schemas/batch.hpp"

namespace ratecount {

/// A sensor's index in its site's table of sensors.
using SensorIndex = std::uint16_t;

/// The strongest signal of a burst at each sensor, for the eight sensors that hear it best.
class Signals {
 public:
  struct Entry {
    SensorIndex sensor = 0;
    std::int8_t dbm = kUnknownSignal;
  };

  /// An unknown signal ranks below every known one.
  void add(SensorIndex sensor, std::int8_t dbm);
  std::span<const Entry> entries() const { return {entries_.data(), size_}; }

 private:
  std::array<Entry, 8> entries_{};
  std::uint8_t size_ = 0;
};

/// The frames of one address within a few seconds of its first, at all sensors of an area.
struct Burst {
  Time start;
  Time last;  ///< Time of the last frame.
  std::uint64_t id = 0;
  std::uint64_t kind = 0;  ///< Of the first frame that has one; 0 if unknown.
  bool local = false;
  std::uint16_t mhz = 0;
  std::int16_t first_sequence = kUnknownSequence;
  std::int16_t last_sequence = kUnknownSequence;
  std::uint32_t frames = 0;
  Signals signals;
  /// The strongest signal at the area's own sensors after their offsets, in dBm.
  std::optional<float> signal;
  /// Probability that the sender is in the area.
  double inside = 1;
  /// Time since this address's previous burst, if within the longest interval.
  std::optional<Duration> gap;
  /// Like `gap`, but counting only bursts with inside > 0.
  std::optional<Duration> inside_gap;
  /// How long the address has been heard without a long silence.
  Duration present_for{};
};

}  // namespace ratecount
