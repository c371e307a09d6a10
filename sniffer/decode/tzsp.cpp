#include "sniffer/decode/remote.hpp"

namespace ratecount::sniffer {
namespace {

enum TzspType : std::uint8_t { kTzspReceived = 0, kTzspTransmitted = 1 };
enum TzspTag : std::uint8_t {
  kTagPadding = 0,
  kTagEnd = 1,
  kTagSignal = 10,
  kTagFailed = 17,
  kTagChannel = 18
};

std::optional<LinkType> tzsp_link_type(std::uint16_t encapsulation) {
  switch (encapsulation) {
    case 18:
      return LinkType::bare;
    case 119:
      return LinkType::prism;
    case 126:
      return LinkType::radiotap;
    case 127:
      return LinkType::avs;
    default:
      return std::nullopt;
  }
}

/// Takes the tags off the front of `rest`. False if they do not end properly.
bool read_tzsp_tags(Bytes& rest, RadioHeader& radio) {
  while (!rest.empty()) {
    const std::uint8_t tag = rest[0];
    rest = rest.subspan(1);
    if (tag == kTagEnd) return true;
    if (tag == kTagPadding) continue;
    if (rest.empty() || rest.size() <= rest[0]) break;
    const Bytes value = rest.subspan(1, rest[0]);
    rest = rest.subspan(1 + value.size());
    if (value.empty()) continue;
    // A value may be wider than it needs to be; it is big-endian.
    if (tag == kTagSignal) radio.signal = plausible_signal(static_cast<std::int8_t>(value.back()));
    if (tag == kTagFailed) radio.failed = value.back() != 0;
    if (tag == kTagChannel) radio.mhz = channel_mhz(value.back());
  }
  return false;
}

}  // namespace

Verdict decode_tzsp(Bytes datagram, Probe& probe) {
  if (datagram.size() < 4 || datagram[0] != 1) return Verdict::malformed;
  if (datagram[1] == kTzspTransmitted) return Verdict::own;
  if (datagram[1] != kTzspReceived) return Verdict::other_type;
  const auto link = tzsp_link_type(big16(datagram, 2));
  Bytes packet = datagram.subspan(4);
  RadioHeader tags;
  if (!link || !read_tzsp_tags(packet, tags)) return Verdict::malformed;
  return decode_wrapped(tags, *link, packet, probe);
}

}  // namespace ratecount::sniffer
