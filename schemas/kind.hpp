#pragma once

#include <cstdint>

namespace ratecount {

// Record::kind has two forms. A plain kind is a digest of all the capability elements, as sniffers of
// version 0.1 send it. It changes with a phone's band and state. A joined kind also holds a digest of the
// parts that do not change, and still says which plain kind it belongs to, so the two forms can be compared:
//
//   8 bits of marker | 28 bits of the stable digest | 28 bits that make folded_kind() that of the plain kind

inline constexpr unsigned kKindPartBits = 28;
inline constexpr std::uint64_t kKindPartMask = (std::uint64_t{1} << kKindPartBits) - 1;
inline constexpr std::uint64_t kJoinedKindMarker = 0xA2;

/// A digest that is equal for a frame's plain kind and its joined kind.
constexpr std::uint64_t folded_kind(std::uint64_t kind) {
  return (kind ^ kind >> kKindPartBits ^ kind >> 2 * kKindPartBits) & kKindPartMask;
}

constexpr std::uint64_t joined_kind(std::uint64_t stable_digest, std::uint64_t plain_kind) {
  const std::uint64_t top = (kJoinedKindMarker << kKindPartBits | (stable_digest & kKindPartMask))
                            << kKindPartBits;
  return top | (folded_kind(top) ^ folded_kind(plain_kind));
}

/// Whether the kind has the marker of a joined kind. One plain kind in 256 has it by chance, so judge a
/// sender by many of its kinds.
constexpr bool looks_joined(std::uint64_t kind) { return kind >> 2 * kKindPartBits == kJoinedKindMarker; }

/// The part of a joined kind that is the same for one phone on every band and in every state. It never equals
/// a folded kind.
constexpr std::uint64_t stable_kind(std::uint64_t kind) { return kind >> kKindPartBits; }

}  // namespace ratecount
