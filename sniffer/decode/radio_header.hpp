#pragma once

#include "schemas/batch.hpp"
#include "sniffer/decode/bytes.hpp"

namespace ratecount::sniffer {

/// Whether a frame ends in its checksum. Only radiotap and PPI say so.
enum class Trailer : std::uint8_t { unknown, none, checksum };

/// What the radio wrote in front of an 802.11 frame.
struct RadioHeader {
  std::size_t size = 0;  ///< Where the frame starts; never past the end of the packet.
  std::uint16_t mhz = 0;
  std::int8_t signal = kUnknownSignal;
  Trailer trailer = Trailer::unknown;
  bool failed = false;  ///< The radio found the frame damaged.
  bool own = false;     ///< The radio sent the frame itself.
};

// Each fills in what the header tells, and returns false if it is malformed.

bool read_radiotap(Bytes packet, RadioHeader& header);
bool read_prism(Bytes packet, RadioHeader& header);
bool read_avs(Bytes packet, RadioHeader& header);
bool read_ppi(Bytes packet, RadioHeader& header);

/// Drivers write 0, -128 or nonsense when they did not measure the signal.
constexpr std::int8_t plausible_signal(std::int64_t dbm) {
  return dbm < 0 && dbm > -128 ? static_cast<std::int8_t>(dbm) : kUnknownSignal;
}

/// The centre frequency of a 2.4 or 5 GHz channel; 0 for any other number.
constexpr std::uint16_t channel_mhz(std::uint32_t channel) {
  if (channel >= 1 && channel <= 13) return static_cast<std::uint16_t>(2407 + 5 * channel);
  if (channel == 14) return 2484;
  if (channel >= 32 && channel <= 177) return static_cast<std::uint16_t>(5000 + 5 * channel);
  return 0;
}

}  // namespace ratecount::sniffer
