#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "schemas/batch.hpp"

namespace ratecount::sniffer {

using MacAddress = std::array<std::uint8_t, 6>;

/// A probe request as heard, before its address is replaced. It never leaves the process.
struct Probe {
  Time time;
  MacAddress address{};
  std::int8_t signal = kUnknownSignal;  ///< dBm
  std::uint16_t mhz = 0;                ///< 0 if unknown.
  std::int16_t sequence = kUnknownSequence;
  /// The information elements, borrowed from the source's buffer; empty if the source has none.
  std::span<const std::uint8_t> elements;
};

/// A probe with its own copy of the elements, for the moment that it waits in a queue.
class StoredProbe {
 public:
  StoredProbe() = default;
  explicit StoredProbe(const Probe& probe)
      : probe_(probe), elements_(probe.elements.begin(), probe.elements.end()) {}

  /// Its elements point into this object.
  Probe borrow() const {
    Probe probe = probe_;
    probe.elements = elements_;
    return probe;
  }

 private:
  Probe probe_;
  std::vector<std::uint8_t> elements_;
};

}  // namespace ratecount::sniffer
