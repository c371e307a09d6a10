#include "processor/outputs/bacnet/subnet.hpp"

#include <net/if.h>
#include <netinet/in.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <bit>
#include <vector>

#include "common/descriptor.hpp"

namespace ratecount::outputs::bacnet {
namespace {

std::uint32_t host_of(const sockaddr& address) {
  return ntohl(std::bit_cast<sockaddr_in>(address).sin_addr.s_addr);
}

}  // namespace

// getifaddrs() would need a netlink socket, which the systemd unit does not allow.
std::optional<Ipv4Subnet> find_subnet(std::uint32_t host) {
  const Descriptor probe(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  ifconf list{};
  if (ioctl(probe.get(), SIOCGIFCONF, &list) != 0)
    return std::nullopt;  // Without a buffer it gives the size.
  std::vector<ifreq> interfaces(static_cast<std::size_t>(list.ifc_len) / sizeof(ifreq));
  list.ifc_req = interfaces.data();
  if (ioctl(probe.get(), SIOCGIFCONF, &list) != 0) return std::nullopt;
  interfaces.resize(static_cast<std::size_t>(list.ifc_len) / sizeof(ifreq));

  for (ifreq& interface : interfaces) {
    const std::uint32_t own = host_of(interface.ifr_addr);
    if (ioctl(probe.get(), SIOCGIFNETMASK, &interface) != 0) continue;
    const std::uint32_t mask = host_of(interface.ifr_netmask);
    const Ipv4Subnet subnet{own & mask, mask};
    // Every address in the loopback subnet belongs to this machine.
    const bool matches = own == host || (own == INADDR_LOOPBACK && subnet.contains(host));
    if (matches && ~mask > 1) return subnet;
  }
  return std::nullopt;
}

}  // namespace ratecount::outputs::bacnet
