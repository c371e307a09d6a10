#include "sniffer/pseudonym/pseudonymiser.hpp"

#include <sodium.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "schemas/kind.hpp"

namespace ratecount {
namespace {

constexpr Duration kPseudonymLifetime = std::chrono::days{1};

/// SipHash-2-4, except that 0 is kept free to mean "none".
std::uint64_t keyed_digest(const SiteKey::Subkey& key, Bytes bytes) {
  std::array<std::uint8_t, crypto_shorthash_BYTES> digest{};
  crypto_shorthash(digest.data(), bytes.data(), bytes.size(), key.data());
  return std::max<std::uint64_t>(little64(digest, 0), 1);
}

enum ElementId : std::uint8_t {
  kSsid = 0,
  kRates = 1,
  kCurrentChannel = 3,
  kHtCapabilities = 45,
  kExtendedRates = 50,
  kExtendedCapabilities = 127,
  kVhtCapabilities = 191,
  kVendor = 221,
  kExtension = 255,
};

/// How many bytes of an element's body belong to the plain kind.
constexpr std::uint8_t kind_bytes(std::uint8_t id, std::uint8_t length) {
  switch (id) {
    case kRates:
    case kHtCapabilities:
    case kExtendedRates:
    case kExtendedCapabilities:
    case kVhtCapabilities:
      return length;
    case kVendor:
      return std::min<std::uint8_t>(length, 4);
    case kExtension:
      return std::min<std::uint8_t>(length, 1);
    default:
      return 0;
  }
}

/// Leaves, of the elements that make the plain kind, the parts that one phone keeps on every band and in
/// every state. Works in place, and returns their size.
std::size_t keep_stable_parts(std::span<std::uint8_t> elements) {
  // Of the HT capabilities, the first two bytes follow the band. The fifth is the second spatial stream,
  // which phones switch off to save power.
  constexpr std::size_t kBandBytes = 2;
  constexpr std::size_t kSecondStream = 4;
  std::size_t size = 0;
  for (std::size_t at = 0; at < elements.size();) {
    const std::uint8_t id = elements[at];
    const std::span element = elements.subspan(at, 2U + elements[at + 1]);
    at += element.size();
    if (id != kHtCapabilities && id != kExtendedCapabilities && id != kExtension) continue;
    if (const std::span body = element.subspan(2); id == kHtCapabilities && body.size() > kSecondStream) {
      std::ranges::fill(body.first(kBandBytes), std::uint8_t{0});
      body[kSecondStream] = 0;
    }
    std::memmove(&elements[size], element.data(), element.size());
    size += element.size();
  }
  return size;
}

}  // namespace

Pseudonymiser::Pseudonymiser(const SiteKey& key, Duration rotate_at, IgnoreList ignore)
    : key_(key), rotate_at_(rotate_at), ignore_(std::move(ignore)), kind_key_(key.derive("kind", 0)) {
  enter_day_of(Time{});
}

std::optional<Record> Pseudonymiser::record(const Probe& probe) {
  if (!ignore_.empty() && ignore_.contains(probe.address)) {
    ++ignored_;
    return std::nullopt;
  }
  if (probe.time < day_start_ || probe.time >= day_start_ + kPseudonymLifetime) enter_day_of(probe.time);
  const bool overlap = probe.time < day_start_ + kRotationOverlap;
  return Record{.time = probe.time,
                .id = keyed_digest(day_key_, probe.address),
                .previous_id = overlap ? keyed_digest(previous_day_key_, probe.address) : 0,
                .kind = kind(probe.elements),
                .mhz = probe.mhz,
                .sequence = keeps_sequence_ ? probe.sequence : kUnknownSequence,
                .signal = probe.signal,
                .local = (probe.address[0] & 2U) != 0};
}

std::uint64_t Pseudonymiser::kind(Bytes elements) const {
  constexpr std::size_t kLongestBody = 2304;
  elements = elements.first(std::min(elements.size(), kLongestBody));
  std::array<std::uint8_t, kLongestBody> kept;  // Never longer than the elements that it is taken from.
  std::size_t size = 0;
  while (elements.size() >= 2 && elements.size() >= 2U + elements[1]) {
    const std::uint8_t id = elements[0];
    if (id != kSsid && id != kCurrentChannel) {
      const std::uint8_t length = kind_bytes(id, elements[1]);
      kept[size++] = id;
      kept[size++] = length;
      std::copy_n(elements.data() + 2, length, kept.data() + size);
      size += length;
    }
    elements = elements.subspan(2U + elements[1]);
  }
  if (size == 0) return 0;
  const std::uint64_t plain = keyed_digest(kind_key_, {kept.data(), size});
  return joined_kind(keyed_digest(kind_key_, {kept.data(), keep_stable_parts({kept.data(), size})}), plain);
}

std::uint32_t Pseudonymiser::key_id() const {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(rotate_at_).count();
  return std::max<std::uint32_t>(little32(key_.derive("id", seconds), 0), 1);
}

void Pseudonymiser::enter_day_of(Time time) {
  const Time midnight = floor_to(time - rotate_at_, kPseudonymLifetime);
  const std::int64_t day = midnight.time_since_epoch() / kPseudonymLifetime;
  day_start_ = midnight + rotate_at_;
  day_key_ = key_.derive("day", day);
  previous_day_key_ = key_.derive("day", day - 1);
}

}  // namespace ratecount
