#include "processor/outputs/web/network/ip_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/asio/ip/address.hpp>
#include <boost/asio/ip/network_v6.hpp>

#include "common/error.hpp"
#include "processor/outputs/text/digits.hpp"

namespace ratecount::outputs {
namespace {

namespace ip = boost::asio::ip;

ip::address_v6 as_v6(const ip::address& address) {
  return address.is_v4() ? ip::make_address_v6(ip::v4_mapped, address.to_v4()) : address.to_v6();
}

}  // namespace

IpNetwork::IpNetwork(std::string_view text) {
  const std::size_t slash = text.find('/');
  const std::string_view written = text.substr(0, slash);
  boost::system::error_code bad_address;
  const ip::address address = ip::make_address(written, bad_address);
  if (bad_address || written.find('%') != std::string_view::npos) {
    throw UserError(fmt::format("\"{}\" is not an IP address or a network", text),
                    R"(Write numbers, not names, such as "192.168.1.20", "192.168.1.0/24" or "fd00::/8")");
  }

  const unsigned most_bits = address.is_v4() ? 32 : 128;
  const unsigned bits = slash == std::string_view::npos
                            ? most_bits
                            : read_digits<unsigned>(text.substr(slash + 1)).value_or(most_bits + 1);
  if (bits > most_bits) {
    throw UserError(fmt::format("\"{}\" has no valid length after the slash", text),
                    fmt::format("Write a number from 0 to {}, as in \"192.168.1.0/24\"", most_bits));
  }
  prefix_bits_ = static_cast<unsigned short>(128 - most_bits + bits);

  // Either could be meant, and the wrong guess would let a whole network in.
  const ip::address_v6 first = ip::network_v6(as_v6(address), prefix_bits_).network();
  if (first != as_v6(address)) {
    throw UserError(fmt::format("\"{}\" mixes one machine's address with a network's length", text),
                    fmt::format(R"(Write "{}" for that machine, or "{}/{}" for its whole network)", written,
                                address.is_v4() ? ip::make_address_v4(ip::v4_mapped, first).to_string()
                                                : first.to_string(),
                                bits));
  }
  first_ = first.to_bytes();
}

bool IpNetwork::contains(std::string_view address) const {
  boost::system::error_code bad_address;
  const ip::address_v6 peer = as_v6(ip::make_address(address, bad_address));
  return !bad_address && peer.is_v4_mapped() == ip::address_v6(first_).is_v4_mapped() &&
         ip::network_v6(peer, prefix_bits_).network().to_bytes() == first_;
}

bool any_contains(std::span<const IpNetwork> networks, std::string_view address) {
  return std::ranges::any_of(networks,
                             [address](const IpNetwork& network) { return network.contains(address); });
}

std::vector<IpNetwork> loopback_networks() { return {IpNetwork("127.0.0.0/8"), IpNetwork("::1")}; }

}  // namespace ratecount::outputs
