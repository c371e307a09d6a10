// The Prism header and its successor AVS, which some drivers send under Prism's link type.

#include "sniffer/decode/radio_header.hpp"

namespace ratecount::sniffer {
namespace {

bool has_avs_magic(Bytes packet) { return packet.size() >= 4 && big32(packet, 0) >> 4U == 0x8021100; }

/// One field holds a channel number, MHz or kHz, depending on the driver.
std::uint16_t channel_or_frequency_mhz(std::uint32_t value) {
  if (value < 256) return channel_mhz(value);
  if (value < 10'000) return static_cast<std::uint16_t>(value);
  return value < 65'000'000 ? static_cast<std::uint16_t>(value / 1000) : std::uint16_t{0};
}

}  // namespace

bool read_avs(Bytes packet, RadioHeader& header) {
  constexpr std::size_t kShortest = 64;
  constexpr std::uint32_t kSignalInDbm = 2;
  if (packet.size() < kShortest || !has_avs_magic(packet)) return false;
  header.size = big32(packet, 4);
  if (header.size < kShortest || header.size > packet.size()) return false;
  header.mhz = channel_or_frequency_mhz(big32(packet, 28));
  if (big32(packet, 44) == kSignalInDbm) {
    header.signal = plausible_signal(static_cast<std::int32_t>(big32(packet, 48)));
  }
  return true;
}

bool read_prism(Bytes packet, RadioHeader& header) {
  if (has_avs_magic(packet)) return read_avs(packet, header);
  constexpr std::size_t kSize = 144;
  if (packet.size() < kSize) return false;
  // The header is in the capturing machine's byte order, which its length field gives away.
  const bool little = little32(packet, 4) == kSize;
  if (!little && big32(packet, 4) != kSize) return false;
  header.size = kSize;

  enum Item : std::size_t { kChannelItem = 2, kRssiItem = 3, kSignalItem = 5, kTransmittedItem = 8 };
  const auto value = [&](Item item) -> std::uint32_t {
    const std::size_t at = 24 + 12 * item;        // Each item: identifier, status, length, value.
    if (little16(packet, at + 4) != 0) return 0;  // Not supplied.
    return little ? little32(packet, at + 8) : big32(packet, at + 8);
  };
  header.mhz = channel_or_frequency_mhz(value(kChannelItem));
  header.own = value(kTransmittedItem) == 1;
  header.signal = plausible_signal(static_cast<std::int32_t>(value(kSignalItem)));
  if (header.signal == kUnknownSignal) {
    header.signal = plausible_signal(static_cast<std::int32_t>(value(kRssiItem)));
  }
  return true;
}

}  // namespace ratecount::sniffer
