#pragma once

#include <compare>
#include <cstdint>
#include <string>
#include <string_view>

namespace ratecount::outputs::bacnet {

/// 255.255.255.255
inline constexpr std::uint32_t kLimitedBroadcast = 0xFFFF'FFFF;

/// An IPv4 address and a port, both in the host's byte order.
struct UdpAddress {
  std::uint32_t host = 0;
  std::uint16_t port = 0;

  bool is_loopback() const { return host >> 24U == 127; }
  /// False for 0.0.0.0, multicast, 255.255.255.255 and port 0.
  bool is_unicast() const { return host >> 24U != 0 && host >> 24U < 224 && port != 0; }

  auto operator<=>(const UdpAddress&) const = default;
};

/// Reads "ADDRESS:PORT", or "ADDRESS" for the standard port. Throws UserError.
UdpAddress parse_udp_address(std::string_view text);

std::string format_udp_address(UdpAddress address);

}  // namespace ratecount::outputs::bacnet
