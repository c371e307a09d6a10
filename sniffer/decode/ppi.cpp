// The Per-Packet Information header.

#include "sniffer/decode/frame.hpp"
#include "sniffer/decode/radio_header.hpp"

namespace ratecount::sniffer {
namespace {

void read_ppi_common_field(Bytes field, RadioHeader& header) {
  constexpr unsigned kEndsInChecksum = 0x1;
  constexpr unsigned kFailedChecksumOrPhy = 0xC;
  const unsigned flags = little16(field, 8);
  header.trailer = (flags & kEndsInChecksum) != 0 ? Trailer::checksum : Trailer::none;
  header.failed = (flags & kFailedChecksumOrPhy) != 0;
  header.mhz = little16(field, 12);
  header.signal = plausible_signal(static_cast<std::int8_t>(field[18]));
}

}  // namespace

bool read_ppi(Bytes packet, RadioHeader& header) {
  constexpr std::uint16_t kCommonField = 2;
  constexpr std::size_t kCommonFieldSize = 20;
  if (packet.size() < 8 || packet[0] != 0) return false;
  const std::size_t size = little16(packet, 2);
  if (size < 8 || size > packet.size()) return false;

  const bool aligned = (packet[1] & 1U) != 0;
  for (std::size_t at = 8; at + 4 <= size;) {
    const std::size_t length = little16(packet, at + 2);
    if (at + 4 + length > size) return false;
    if (little16(packet, at) == kCommonField && length >= kCommonFieldSize) {
      read_ppi_common_field(packet.subspan(at + 4), header);
    }
    at += 4 + (aligned ? (length + 3) / 4 * 4 : length);
  }

  const auto inner = link_type(little32(packet, 4));
  if (inner != LinkType::bare &&
      (inner != LinkType::radiotap || !read_radiotap(packet.subspan(size), header))) {
    return false;
  }
  header.size += size;
  return true;
}

}  // namespace ratecount::sniffer
