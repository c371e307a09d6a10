#pragma once

#include <array>
#include <span>
#include <string_view>
#include <vector>

namespace ratecount::outputs {

/// A range of IPv4 or IPv6 addresses.
class IpNetwork {
 public:
  /// Reads one address, or a network such as "192.168.1.0/24" or "fd00::/8". Throws UserError.
  explicit IpNetwork(std::string_view text);

  /// An IPv4 address is the same whether or not it is written as "::ffff:192.168.1.20", and lies in IPv4
  /// networks only. False for a text that is no address.
  bool contains(std::string_view address) const;

 private:
  std::array<unsigned char, 16> first_{};  ///< IPv4 is mapped into IPv6.
  unsigned short prefix_bits_ = 0;
};

bool any_contains(std::span<const IpNetwork> networks, std::string_view address);

std::vector<IpNetwork> loopback_networks();

}  // namespace ratecount::outputs
