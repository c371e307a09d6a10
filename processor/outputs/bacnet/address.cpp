#include "processor/outputs/bacnet/address.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include <charconv>

#include "common/error.hpp"
#include "processor/outputs/bacnet/protocol.hpp"

namespace ratecount::outputs::bacnet {

UdpAddress parse_udp_address(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string host(text.substr(0, colon));
  in_addr parsed{};
  bool valid = inet_pton(AF_INET, host == "localhost" ? "127.0.0.1" : host.c_str(), &parsed) == 1;
  UdpAddress address{ntohl(parsed.s_addr), kStandardPort};
  if (colon != std::string_view::npos) {
    const std::string_view digits = text.substr(colon + 1);
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), address.port);
    valid = valid && error == std::errc{} && end == digits.end() && address.port != 0;
  }
  if (valid) return address;
  throw UserError(fmt::format("\"{}\" is not a BACnet/IP address", text),
                  "Write an IPv4 address and a port, such as \"192.168.1.20:47808\"");
}

std::string format_udp_address(UdpAddress address) {
  const std::uint32_t host = address.host;
  return fmt::format("{}.{}.{}.{}:{}", host >> 24U, host >> 16U & 0xFFU, host >> 8U & 0xFFU, host & 0xFFU,
                     address.port);
}

}  // namespace ratecount::outputs::bacnet
