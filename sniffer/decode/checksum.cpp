#include "sniffer/decode/checksum.hpp"

#include <zlib.h>

namespace ratecount::sniffer {

std::uint32_t frame_checksum(Bytes frame) {
  return static_cast<std::uint32_t>(crc32_z(0, frame.data(), frame.size()));
}

}  // namespace ratecount::sniffer
