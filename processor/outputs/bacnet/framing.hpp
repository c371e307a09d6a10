#pragma once

// The two headers in front of an application message: the virtual link layer's and the network layer's.

#include <compare>
#include <cstdint>
#include <optional>

#include "processor/outputs/bacnet/address.hpp"
#include "processor/outputs/bacnet/encoding.hpp"

namespace ratecount::outputs::bacnet {

struct Datagram {
  UdpAddress to;
  Bytes bytes;
};

/// Another BACnet device. Where `network` is not 0 it lies behind a router, and `link` is that router.
struct BacnetPeer {
  UdpAddress link;
  std::uint16_t network = 0;
  Bytes station;  ///< Its address on that network.

  auto operator<=>(const BacnetPeer&) const = default;
};

enum class LinkFunction : std::uint8_t {
  result = 0,
  write_broadcast_table = 1,
  read_broadcast_table = 2,
  forwarded = 4,
  register_foreign_device = 5,
  read_foreign_device_table = 6,
  delete_foreign_device = 8,
  distribute_broadcast = 9,
  unicast = 10,
  broadcast = 11,
  last = 12,
};

struct LinkMessage {
  LinkFunction function = LinkFunction::result;
  UdpAddress origin;  ///< The sender, or for a forwarded message the device that it first came from.
  ByteView body;
};

/// Nothing if the datagram is malformed. The result points into it.
std::optional<LinkMessage> read_link_message(UdpAddress sender, ByteView datagram);

Bytes write_link_message(LinkFunction function, ByteView body);

/// The result code with which a device that is no BBMD refuses a request that only a BBMD can serve.
std::optional<std::uint16_t> bbmd_refusal(LinkFunction function);

struct NetworkMessage {
  BacnetPeer sender;
  bool broadcast = false;
  std::uint8_t priority = 0;  ///< An answer has the priority of its request.
  ByteView apdu;              ///< Empty if the message is meant for routers or for another network.
};

/// Takes a unicast, broadcast or forwarded message. Nothing if it is malformed.
std::optional<NetworkMessage> read_network_message(const LinkMessage& link);

Datagram frame_for(const BacnetPeer& peer, ByteView apdu, std::uint8_t priority = 0);

/// A datagram for every network. `function` is broadcast or distribute_broadcast.
Bytes frame_for_all(LinkFunction function, ByteView apdu);

}  // namespace ratecount::outputs::bacnet
