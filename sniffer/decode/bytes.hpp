#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace ratecount::sniffer {

using Bytes = std::span<const std::uint8_t>;

// Loads with an explicit byte order and no need for alignment. The caller has checked the size.

constexpr std::uint16_t little16(Bytes bytes, std::size_t at) {
  return static_cast<std::uint16_t>(bytes[at] | bytes[at + 1] << 8U);
}

constexpr std::uint16_t big16(Bytes bytes, std::size_t at) {
  return static_cast<std::uint16_t>(bytes[at] << 8U | bytes[at + 1]);
}

constexpr std::uint32_t little32(Bytes bytes, std::size_t at) {
  return little16(bytes, at) | std::uint32_t{little16(bytes, at + 2)} << 16U;
}

constexpr std::uint32_t big32(Bytes bytes, std::size_t at) {
  return std::uint32_t{big16(bytes, at)} << 16U | big16(bytes, at + 2);
}

constexpr std::uint64_t little64(Bytes bytes, std::size_t at) {
  return little32(bytes, at) | std::uint64_t{little32(bytes, at + 4)} << 32U;
}

}  // namespace ratecount::sniffer
