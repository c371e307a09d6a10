#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "sniffer/sources/ip_address.hpp"
#include "sniffer/sources/live_source.hpp"

namespace ratecount::sniffer {

/// The forms in which access points stream their frames over UDP.
enum class DatagramFormat : std::uint8_t { tzsp, aruba, cisco };

/// Where one such stream arrives.
struct DatagramEndpoint {
  DatagramFormat format = DatagramFormat::tzsp;
  std::string address;  ///< A local "ADDRESS" or "ADDRESS:PORT".
};

/// One source for each of the distinct `senders`, in their order; datagrams from anyone else are dropped and
/// logged. The sources share a socket that the first of them reads, so poll them all from one thread. Throws
/// UserError if the endpoint is not an address.
std::vector<std::unique_ptr<LiveSource>> make_datagram_sources(const DatagramEndpoint& endpoint,
                                                               const std::vector<IpAddress>& senders);

}  // namespace ratecount::sniffer
