#include "sniffer/pseudonym/pseudonymiser.hpp"

#include <sodium.h>

#include <algorithm>
#include <span>
#include <utility>

#include "schemas/kind.hpp"

namespace ratecount::sniffer {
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
  kCurrentChannel = 3,
  kHtCapabilities = 45,
  kExtendedCapabilities = 127,
  kExtension = 255,
};

/// The extension id that every device with Wi-Fi 6 sends, on every band.
constexpr std::uint8_t kHeCapabilities = 35;

/// Copies the part of an element that one phone keeps on every band and in every state. Returns its size.
std::size_t copy_stable_part(Bytes element, std::span<std::uint8_t> out) {
  // Of the HT capabilities, the first two bytes follow the band. The fifth is the second spatial stream,
  // which phones switch off to save power.
  constexpr std::size_t kBandBytes = 2;
  constexpr std::size_t kSecondStream = 4;
  const std::uint8_t id = element[0];
  if (id != kHtCapabilities && id != kExtendedCapabilities && id != kExtension) return 0;
  const std::uint8_t length = id == kExtension ? std::min<std::uint8_t>(element[1], 1) : element[1];
  out[0] = id;
  out[1] = length;
  const std::span body = out.subspan(2, length);
  std::ranges::copy(element.subspan(2, length), body.begin());
  if (id == kHtCapabilities && length > kSecondStream) {
    std::ranges::fill(body.first(kBandBytes), std::uint8_t{0});
    body[kSecondStream] = 0;
  }
  return 2U + length;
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
  bool has_capabilities = false;
  bool has_wifi_six = false;
  Bytes extended_capabilities;
  while (elements.size() >= 2 && elements.size() >= 2U + elements[1]) {
    const Bytes element = elements.first(2U + elements[1]);
    has_capabilities = has_capabilities || (element[0] != kSsid && element[0] != kCurrentChannel);
    has_wifi_six =
        has_wifi_six || (element[0] == kExtension && element[1] > 0 && element[2] == kHeCapabilities);
    if (element[0] == kExtendedCapabilities) extended_capabilities = element;
    size += copy_stable_part(element, std::span(kept).subspan(size));
    elements = elements.subspan(element.size());
  }
  if (!has_capabilities) return 0;
  return sniffer_kind(keyed_digest(kind_key_, {kept.data(), size}),
                      has_wifi_six ? keyed_digest(kind_key_, extended_capabilities) : 0);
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

}  // namespace ratecount::sniffer
