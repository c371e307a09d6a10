#include "processor/outputs/bacnet/address.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>

#include "common/error.hpp"
#include "processor/outputs/bacnet/protocol.hpp"
#include "processor/outputs/text/digits.hpp"

namespace ratecount::outputs::bacnet {

UdpAddress parse_udp_address(std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string host(text.substr(0, colon));
  in_addr parsed{};
  const bool valid = inet_pton(AF_INET, host == "localhost" ? "127.0.0.1" : host.c_str(), &parsed) == 1;
  const std::uint16_t port = colon == std::string_view::npos
                                 ? kStandardPort
                                 : read_digits<std::uint16_t>(text.substr(colon + 1)).value_or(0);
  if (valid && port != 0) return {ntohl(parsed.s_addr), port};
  throw UserError(fmt::format("\"{}\" is not a BACnet/IP address", text),
                  "Write an IPv4 address and a port, such as \"192.168.1.20:47808\"");
}

std::string format_udp_address(UdpAddress address) {
  const std::uint32_t host = address.host;
  return fmt::format("{}.{}.{}.{}:{}", host >> 24U, host >> 16U & 0xFFU, host >> 8U & 0xFFU, host & 0xFFU,
                     address.port);
}

}  // namespace ratecount::outputs::bacnet
