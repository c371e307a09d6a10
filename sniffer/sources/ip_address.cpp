#include "sniffer/sources/ip_address.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "common/error.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::size_t kIpv4Offset = 12;

}  // namespace

IpAddress IpAddress::parse(const std::string& text) {
  const bool bracketed = text.starts_with('[') && text.ends_with(']');
  const std::string digits = bracketed ? text.substr(1, text.size() - 2) : text;
  IpAddress address;
  if (::inet_pton(AF_INET, digits.c_str(), &address.bytes_[kIpv4Offset]) != 1 &&
      ::inet_pton(AF_INET6, digits.c_str(), address.bytes_.data()) != 1) {
    throw UserError(fmt::format("'{}' is not an IP address", text),
                    "Give one address in digits and without a port, such as 192.168.1.20");
  }
  return address;
}

IpAddress IpAddress::of(const sockaddr_storage& socket_address) {
  IpAddress address;
  if (socket_address.ss_family == AF_INET) {
    sockaddr_in ipv4{};
    std::memcpy(&ipv4, &socket_address, sizeof ipv4);
    std::memcpy(&address.bytes_[kIpv4Offset], &ipv4.sin_addr, sizeof ipv4.sin_addr);
  } else {
    sockaddr_in6 ipv6{};
    std::memcpy(&ipv6, &socket_address, sizeof ipv6);
    std::memcpy(address.bytes_.data(), &ipv6.sin6_addr, sizeof ipv6.sin6_addr);
  }
  return address;
}

std::string IpAddress::text() const {
  const bool ipv4 = std::equal(bytes_.begin(), bytes_.begin() + kIpv4Offset, IpAddress().bytes_.begin());
  std::array<char, INET6_ADDRSTRLEN> digits{};
  ::inet_ntop(ipv4 ? AF_INET : AF_INET6, &bytes_[ipv4 ? kIpv4Offset : 0], digits.data(), digits.size());
  return digits.data();
}

}  // namespace ratecount::sniffer
