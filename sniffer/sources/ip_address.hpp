#pragma once

#include <sys/socket.h>

#include <array>
#include <compare>
#include <cstdint>
#include <string>

namespace ratecount::sniffer {

/// An IPv4 or IPv6 address. An IPv4 address equals its IPv6 spelling, as in ::ffff:192.168.1.20.
class IpAddress {
 public:
  /// Throws UserError unless the text is an address in digits.
  static IpAddress parse(const std::string& text);
  static IpAddress of(const sockaddr_storage& socket_address);

  std::string text() const;
  auto operator<=>(const IpAddress&) const = default;

 private:
  std::array<std::uint8_t, 16> bytes_{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xFF, 0xFF};
};

}  // namespace ratecount::sniffer
