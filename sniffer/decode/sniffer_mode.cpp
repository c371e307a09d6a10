// The streams of Cisco and Aruba access points in sniffer mode: one frame in each datagram.

#include "sniffer/decode/remote.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::uint32_t kPeekMagic = 0x00FFABCD;

/// Where a PEEKREMOTE header keeps its fields, which are big-endian.
struct PeekLayout {
  std::size_t size;
  std::size_t signal;
  std::size_t lengths;  ///< The frame's length, then that of the part that was sent, or 0.
  std::size_t flags;
};

constexpr PeekLayout kPeekWithoutMagic{.size = 20, .signal = 0, .lengths = 2, .flags = 6};
constexpr PeekLayout kPeekVersion2{.size = 55, .signal = 31, .lengths = 41, .flags = 45};
constexpr std::size_t kPeekVersion3Size = 13;

bool has_peek_magic(Bytes datagram) { return datagram.size() >= 9 && big32(datagram, 0) == kPeekMagic; }

std::uint16_t peek_channel_mhz(std::uint32_t channel, std::uint8_t flags) {
  constexpr unsigned kKnownToBe6Ghz = 0x18;
  if ((flags & kKnownToBe6Ghz) != kKnownToBe6Ghz) return channel_mhz(channel);
  if (channel == 2) return 5935;
  return channel >= 1 && channel <= 233 ? static_cast<std::uint16_t>(5950 + 5 * channel) : std::uint16_t{0};
}

Verdict decode_peek_frame(Bytes datagram, PeekLayout layout, std::uint16_t mhz, Probe& probe) {
  constexpr unsigned kChecksumOrFrameError = 0x06;
  const RadioHeader radio{.mhz = mhz,
                          .signal = plausible_signal(static_cast<std::int8_t>(datagram[layout.signal])),
                          .trailer = Trailer::checksum,
                          .failed = (datagram[layout.flags] & kChecksumOrFrameError) != 0};
  const Bytes frame = datagram.subspan(layout.size);
  const std::size_t length = big16(datagram, layout.lengths);
  const bool sliced = big16(datagram, layout.lengths + 2) == frame.size() && length > frame.size();
  return decode_frame(radio, frame, sliced ? length - frame.size() : 0, probe);
}

/// The oldest header has no magic number. Only its lengths tell it from a datagram in another format.
Verdict decode_peek_without_magic(Bytes datagram, Probe& probe) {
  constexpr PeekLayout kLayout = kPeekWithoutMagic;
  if (datagram.size() < kLayout.size) return Verdict::malformed;
  const auto fits = [size = datagram.size() - kLayout.size](std::size_t length) {
    return length == size || length + 4 == size || length == size + 4;  // With or without the checksum.
  };
  if (!fits(big16(datagram, kLayout.lengths)) && !fits(big16(datagram, kLayout.lengths + 2))) {
    return Verdict::malformed;
  }
  return decode_peek_frame(datagram, kLayout, peek_channel_mhz(datagram[17], datagram[kLayout.flags]), probe);
}

/// PPI and radiotap start alike, and PPI's link type is also a possible set of radiotap fields. Those fields
/// make a header of 22 or 26 bytes, and a PPI header takes 8, or 32 and more.
bool is_ppi(Bytes datagram) {
  if (datagram.size() < 8) return false;
  const std::size_t size = little16(datagram, 2);
  const auto inner = link_type(little32(datagram, 4));
  return (inner == LinkType::bare || inner == LinkType::radiotap) && (size == 8 || size >= 32);
}

}  // namespace

Verdict decode_cisco(Bytes datagram, Probe& probe) {
  if (!has_peek_magic(datagram)) return decode_peek_without_magic(datagram, probe);
  const std::uint8_t version = datagram[4];
  const std::size_t size = big32(datagram, 5);
  if (size > datagram.size()) return Verdict::malformed;
  if (version == 3 && size == kPeekVersion3Size) {
    return decode_wrapped({}, LinkType::radiotap, datagram.subspan(size), probe);
  }
  if (version != 2 || size != kPeekVersion2.size) return Verdict::malformed;
  const std::uint32_t given = big32(datagram, 17);
  const std::uint16_t mhz = given > 0 && given <= UINT16_MAX
                                ? static_cast<std::uint16_t>(given)
                                : peek_channel_mhz(big16(datagram, 15), datagram[kPeekVersion2.flags]);
  return decode_peek_frame(datagram, kPeekVersion2, mhz, probe);
}

Verdict decode_aruba(Bytes datagram, Probe& probe) {
  if (has_peek_magic(datagram)) return decode_cisco(datagram, probe);
  return decode_wrapped({}, is_ppi(datagram) ? LinkType::ppi : LinkType::radiotap, datagram, probe);
}

}  // namespace ratecount::sniffer
