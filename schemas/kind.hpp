#pragma once

#include <cstdint>

namespace ratecount {

// Record::kind is any 64 bits that phones of one model share. The sniffer's begin with the byte 0xA2, and
// only their first 36 bits tell models apart. A sniffer may put anything in the rest.

inline constexpr std::uint64_t kSnifferKindMarker = 0xA2;
inline constexpr unsigned kKindDigestBits = 28;

constexpr std::uint64_t sniffer_kind(std::uint64_t digest) {
  constexpr std::uint64_t kMask = (std::uint64_t{1} << kKindDigestBits) - 1;
  return (kSnifferKindMarker << kKindDigestBits | (digest & kMask)) << kKindDigestBits;
}

/// Equal for two kinds exactly when they stand for the same model.
constexpr std::uint64_t model_of(std::uint64_t kind) {
  return kind >> 2 * kKindDigestBits == kSnifferKindMarker ? kind >> kKindDigestBits : kind;
}

}  // namespace ratecount
