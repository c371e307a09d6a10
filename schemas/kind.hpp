#pragma once

#include <cstdint>

namespace ratecount {

// Record::kind is any 64 bits that phones of one model share. The sniffer's begin with the byte 0xA2, and
// only their first 36 bits tell models apart. The rest is the model's family, or 0.

inline constexpr std::uint64_t kSnifferKindMarker = 0xA2;
inline constexpr unsigned kKindDigestBits = 28;
inline constexpr std::uint64_t kKindDigestMask = (std::uint64_t{1} << kKindDigestBits) - 1;

constexpr std::uint64_t sniffer_kind(std::uint64_t model, std::uint64_t family = 0) {
  return (kSnifferKindMarker << kKindDigestBits | (model & kKindDigestMask)) << kKindDigestBits |
         (family & kKindDigestMask);
}

constexpr bool is_sniffer_kind(std::uint64_t kind) {
  return kind >> 2 * kKindDigestBits == kSnifferKindMarker;
}

/// Equal for two kinds exactly when they stand for the same model.
constexpr std::uint64_t model_of(std::uint64_t kind) {
  return is_sniffer_kind(kind) ? kind >> kKindDigestBits : kind;
}

/// A phone sends other elements on 6 GHz, and so passes for another model there. Its family stays the same.
/// 0 if unknown.
constexpr std::uint32_t family_of(std::uint64_t kind) {
  return is_sniffer_kind(kind) ? static_cast<std::uint32_t>(kind & kKindDigestMask) : 0;
}

}  // namespace ratecount
