#pragma once

#include <cstdint>
#include <optional>

namespace ratecount::outputs::bacnet {

struct Ipv4Subnet {
  std::uint32_t network = 0;
  std::uint32_t mask = 0;

  bool contains(std::uint32_t host) const { return (host & mask) == network; }
  std::uint32_t broadcast() const { return network | ~mask; }
};

/// The subnet of one of this machine's addresses. Nothing if it has no broadcast address, as in a tunnel.
std::optional<Ipv4Subnet> find_subnet(std::uint32_t host);

}  // namespace ratecount::outputs::bacnet
