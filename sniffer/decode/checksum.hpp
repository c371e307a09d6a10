#pragma once

#include "sniffer/decode/bytes.hpp"

namespace ratecount::sniffer {

/// The 802.11 frame check sequence (CRC-32) of a frame without its last four bytes.
std::uint32_t frame_checksum(Bytes frame);

}  // namespace ratecount::sniffer
