#include "processor/outputs/bacnet/framing.hpp"

namespace ratecount::outputs::bacnet {
namespace {

constexpr std::uint8_t kBacnetIp = 0x81;
constexpr std::size_t kLinkHeaderBytes = 4;

constexpr std::uint8_t kNetworkVersion = 1;
constexpr unsigned kForRouters = 0x80;
constexpr unsigned kHasDestination = 0x20;
constexpr unsigned kHasSource = 0x08;
constexpr unsigned kExpectsReply = 0x04;
constexpr unsigned kPriorityBits = 0x03;
constexpr std::uint16_t kEveryNetwork = 0xFFFF;
constexpr std::uint8_t kFullHopCount = 255;
/// An IPv6 address with its port is the longest that any kind of BACnet network has.
constexpr std::size_t kLongestStation = 18;

Bytes write_network_message(std::uint16_t network, ByteView station, ByteView apdu, unsigned control) {
  PduWriter out;
  out.byte(kNetworkVersion).byte(control | (network == 0 ? 0 : kHasDestination));
  if (network != 0) out.big_endian(network, 2).byte(station.size()).append(station).byte(kFullHopCount);
  return out.append(apdu).take();
}

}  // namespace

std::optional<LinkMessage> read_link_message(UdpAddress sender, ByteView datagram) {
  PduReader in(datagram);
  if (in.byte() != kBacnetIp) return std::nullopt;
  LinkMessage message{static_cast<LinkFunction>(in.byte()), sender, {}};
  if (message.function > LinkFunction::last || in.big_endian(2) != datagram.size()) return std::nullopt;
  if (message.function == LinkFunction::forwarded) {
    message.origin.host = in.big_endian(4);
    message.origin.port = static_cast<std::uint16_t>(in.big_endian(2));
  }
  message.body = in.rest();
  return in.failed() ? std::nullopt : std::optional(message);
}

Bytes write_link_message(LinkFunction function, ByteView body) {
  const auto length = static_cast<std::uint32_t>(kLinkHeaderBytes + body.size());
  return PduWriter().byte(kBacnetIp).byte(function).big_endian(length, 2).append(body).take();
}

std::optional<std::uint16_t> bbmd_refusal(LinkFunction function) {
  switch (function) {
    case LinkFunction::write_broadcast_table:
      return 0x10;
    case LinkFunction::read_broadcast_table:
      return 0x20;
    case LinkFunction::register_foreign_device:
      return 0x30;
    case LinkFunction::read_foreign_device_table:
      return 0x40;
    case LinkFunction::delete_foreign_device:
      return 0x50;
    case LinkFunction::distribute_broadcast:
      return 0x60;
    default:
      return std::nullopt;
  }
}

std::optional<NetworkMessage> read_network_message(const LinkMessage& link) {
  PduReader in(link.body);
  if (in.byte() != kNetworkVersion) return std::nullopt;
  const unsigned control = in.byte();
  NetworkMessage message{.sender = {.link = link.origin},
                         .broadcast = link.function == LinkFunction::broadcast,
                         .priority = static_cast<std::uint8_t>(control & kPriorityBits)};
  bool for_us = (control & kForRouters) == 0;
  if ((control & kHasDestination) != 0) {
    message.broadcast = in.big_endian(2) == kEveryNetwork;
    for_us = for_us && message.broadcast;
    in.take(in.byte());
  }
  if ((control & kHasSource) != 0) {
    const auto network = static_cast<std::uint16_t>(in.big_endian(2));
    const ByteView station = in.take(in.byte());
    if (network == 0 || network == kEveryNetwork || station.empty() || station.size() > kLongestStation) {
      return std::nullopt;
    }
    message.sender = {link.origin, network, {station.begin(), station.end()}};
  }
  if ((control & kHasDestination) != 0) in.byte();  // The hop count.
  if (in.failed() || in.rest().empty() || in.rest().size() > kMaxApduBytes) return std::nullopt;
  if (for_us) message.apdu = in.rest();
  return message;
}

Datagram frame_for(const BacnetPeer& peer, ByteView apdu, std::uint8_t priority) {
  const bool request = static_cast<PduType>(apdu.front() & 0xF0U) == PduType::confirmed_request;
  const unsigned control = priority | (request ? kExpectsReply : 0);
  return {peer.link, write_link_message(LinkFunction::unicast,
                                        write_network_message(peer.network, peer.station, apdu, control))};
}

Bytes frame_for_all(LinkFunction function, ByteView apdu) {
  return write_link_message(function, write_network_message(kEveryNetwork, {}, apdu, 0));
}

}  // namespace ratecount::outputs::bacnet
