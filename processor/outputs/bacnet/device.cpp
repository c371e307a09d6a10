#include "processor/outputs/bacnet/device.hpp"

#include <utility>

namespace ratecount::outputs::bacnet {

BacnetDevice::BacnetDevice(const BacnetSettings& settings, PointTable table,
                           std::optional<UdpAddress> broadcast)
    : listen_(settings.listen),
      broadcast_(broadcast),
      table_(std::move(table)),
      subscriptions_({ObjectType::device, settings.device}, table_, counters_),
      objects_(settings, table_, subscriptions_) {
  if (settings.bbmd) registration_.emplace(*settings.bbmd, settings.bbmd_lifetime);
}

void BacnetDevice::restore(const std::vector<KeptSubscription>& kept, Duration now) {
  for (const KeptSubscription& subscription : kept) {
    if (may_answer(subscription.peer.link)) subscriptions_.restore(subscription, now);
  }
}

std::vector<Datagram> BacnetDevice::announce() const {
  // A foreign device broadcasts through its BBMD, once it is registered.
  if (!broadcast_ || registration_) return {};
  return {{*broadcast_, frame_for_all(LinkFunction::broadcast, i_am(objects_))}};
}

std::vector<Datagram> BacnetDevice::receive(UdpAddress sender, ByteView datagram, Duration now) {
  std::vector<Datagram> out;
  switch (take_datagram(sender, datagram, now, out)) {
    case RequestOutcome::answered:
      ++counters_.answered;
      break;
    case RequestOutcome::refused:
      ++counters_.refused;
      break;
    case RequestOutcome::malformed:
      ++counters_.malformed;
      break;
    case RequestOutcome::ignored:
      ++counters_.ignored;
      break;
  }
  return out;
}

RequestOutcome BacnetDevice::take_datagram(UdpAddress sender, ByteView datagram, Duration now,
                                           std::vector<Datagram>& out) {
  const std::optional<LinkMessage> link = read_link_message(sender, datagram);
  if (!link) return RequestOutcome::malformed;
  if (!may_answer(link->origin)) return RequestOutcome::ignored;
  if (link->function == LinkFunction::result) return take_link_result(*link, now, out);
  if (const auto code = bbmd_refusal(link->function)) {
    out.push_back(
        {sender, write_link_message(LinkFunction::result, PduWriter().big_endian(*code, 2).bytes())});
    return RequestOutcome::refused;
  }
  if (link->function != LinkFunction::unicast && link->function != LinkFunction::broadcast &&
      link->function != LinkFunction::forwarded) {
    return RequestOutcome::ignored;
  }

  const std::optional<NetworkMessage> message = read_network_message(*link);
  if (!message) return RequestOutcome::malformed;
  if (message->apdu.empty()) return RequestOutcome::ignored;
  const std::uint64_t changes = subscriptions_.changes();
  const ServiceAnswer answer = take_apdu(*message, now);
  if (!answer.apdu.empty()) out.push_back(frame_for(message->sender, answer.apdu, message->priority));
  if (subscriptions_.changes() != changes) subscriptions_.notify(message->sender, now, out);
  return answer.outcome;
}

RequestOutcome BacnetDevice::take_link_result(const LinkMessage& link, Duration now,
                                              std::vector<Datagram>& out) {
  PduReader in(link.body);
  const auto code = static_cast<std::uint16_t>(in.big_endian(2));
  if (!in.finished()) return RequestOutcome::malformed;
  if (registration_ && link.origin == registration_->bbmd() && registration_->take_result(code, now)) {
    out.push_back({link.origin, frame_for_all(LinkFunction::distribute_broadcast, i_am(objects_))});
  }
  return RequestOutcome::ignored;
}

ServiceAnswer BacnetDevice::take_apdu(const NetworkMessage& message, Duration now) {
  const ByteView apdu = message.apdu;
  switch (static_cast<PduType>(apdu.front() & 0xF0U)) {
    case PduType::confirmed_request:
      // The standard forbids an answer to a confirmed request that was broadcast.
      if (message.broadcast) return {};
      return answer_confirmed(apdu, message.sender, objects_, subscriptions_, now);
    case PduType::unconfirmed_request:
      return answer_unconfirmed(apdu, objects_);
    case PduType::simple_ack:
    case PduType::error:
    case PduType::reject:
    case PduType::abort:
      if (apdu.size() < 3) break;
      subscriptions_.confirm(message.sender, apdu[1], now);
      return {};
    case PduType::complex_ack:
    case PduType::segment_ack:
      return {};
  }
  return {RequestOutcome::malformed, {}};
}

/// A forwarded message can name any origin, so this is what keeps answers from going astray.
bool BacnetDevice::may_answer(UdpAddress address) const {
  const bool to_all = broadcast_ && address.host == broadcast_->host;
  return address.is_unicast() && !to_all && address != listen_ &&
         (address.is_loopback() || !listen_.is_loopback());
}

std::vector<Datagram> BacnetDevice::poll(Duration now) {
  std::vector<Datagram> out;
  if (auto request = registration_ ? registration_->poll(now) : std::nullopt)
    out.push_back(std::move(*request));
  subscriptions_.notify(now, out);
  return out;
}

std::vector<Datagram> BacnetDevice::stop(Duration now) {
  std::vector<Datagram> out;
  table_.clear_values();
  subscriptions_.close(now, out);
  return out;
}

}  // namespace ratecount::outputs::bacnet
