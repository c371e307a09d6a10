#include "processor/outputs/bacnet/subscriptions.hpp"

#include <algorithm>
#include <bitset>
#include <cmath>

#include "processor/outputs/bacnet/properties.hpp"

namespace ratecount::bacnet {

bool CovSubscriptions::Subscription::has_ended(Duration now) const {
  return (end && now >= *end) || (silent_since && now - *silent_since >= kLongestSilence);
}

bool CovSubscriptions::Subscription::has_news() const {
  const PointValue& value = point->value;
  return !sent || sent->in_fault() != value.in_fault() ||
         std::abs(sent->number - value.number) >= point->cov_increment;
}

std::uint32_t CovSubscriptions::Subscription::seconds_left(Duration now) const {
  if (!end) return 0;
  const auto left = std::chrono::ceil<std::chrono::seconds>(*end - now).count();
  return static_cast<std::uint32_t>(std::max<std::int64_t>(left, 1));  // 0 would mean endless.
}

std::optional<ServiceError> CovSubscriptions::apply(const BacnetPeer& peer, const CovRequest& request,
                                                    Duration now) {
  ++changes_;
  const auto subscriber = subscribers_.find(peer);
  if (subscriber != subscribers_.end()) {
    size_ -= subscriber->second.subscriptions.erase({request.object, request.process});
  }
  if (!request.confirmed) return std::nullopt;  // The standard lets every cancellation succeed.

  const BacnetPoint* point = table_.find(request.object);
  if (point == nullptr) return request.object == device_ ? kObjectHasNoCov : kUnknownObject;
  if (size_ >= kMaxSubscriptions) return kNoSpaceInList;
  Subscription& subscription = subscribers_[peer].subscriptions[{request.object, request.process}];
  ++size_;
  subscription.point = point;
  subscription.confirmed = *request.confirmed;
  if (request.lifetime != Duration::zero()) subscription.end = now + request.lifetime;
  return std::nullopt;
}

void CovSubscriptions::confirm(const BacnetPeer& peer, std::uint8_t invoke_id) {
  const auto subscriber = subscribers_.find(peer);
  if (subscriber == subscribers_.end()) return;
  for (auto& [key, subscription] : subscriber->second.subscriptions) {
    if (!subscription.waiting || subscription.waiting->invoke_id != invoke_id) continue;
    subscription.waiting.reset();
    subscription.silent_since.reset();
    ++changes_;
  }
}

void CovSubscriptions::notify(Duration now, std::vector<Datagram>& out) {
  for (auto& [peer, subscriber] : subscribers_) notify(peer, subscriber, now, out);
  std::erase_if(subscribers_, [](const auto& entry) { return entry.second.subscriptions.empty(); });
}

void CovSubscriptions::notify(const BacnetPeer& peer, Duration now, std::vector<Datagram>& out) {
  const auto subscriber = subscribers_.find(peer);
  if (subscriber == subscribers_.end()) return;
  notify(peer, subscriber->second, now, out);
  if (subscriber->second.subscriptions.empty()) subscribers_.erase(subscriber);
}

void CovSubscriptions::notify(const BacnetPeer& peer, Subscriber& subscriber, Duration now,
                              std::vector<Datagram>& out) {
  size_ -= std::erase_if(subscriber.subscriptions,
                         [now](const auto& entry) { return entry.second.has_ended(now); });
  std::bitset<256> busy_ids;
  for (auto& [key, subscription] : subscriber.subscriptions) {
    repeat(subscription, now, out);
    if (subscription.waiting) busy_ids.set(subscription.waiting->invoke_id);
  }
  if (now - subscriber.burst_start >= kBurstPeriod) {
    subscriber.burst_start = now;
    subscriber.burst = 0;
  }
  for (auto& [key, subscription] : subscriber.subscriptions) {
    if (!subscription.has_news() || subscription.waiting || subscription.paused_until > now) continue;
    if (subscription.confirmed && busy_ids.count() >= kMaxWaiting) continue;
    if (subscription.sent && ++subscriber.burst > kBurst) continue;
    subscription.sent = subscription.point->value;
    std::uint8_t& id = subscriber.last_invoke_id;
    while (subscription.confirmed && busy_ids.test(++id)) {
    }
    out.push_back(notification(peer, key.second, subscription, id, now));
    if (!subscription.confirmed) continue;
    busy_ids.set(id);
    subscription.waiting = Unconfirmed{id, now + kApduTimeout, kApduRetries, out.back()};
  }
}

void CovSubscriptions::repeat(Subscription& subscription, Duration now, std::vector<Datagram>& out) {
  if (!subscription.waiting || now < subscription.waiting->deadline) return;
  if (subscription.waiting->retries_left-- > 0) {
    subscription.waiting->deadline = now + kApduTimeout;
    out.push_back(subscription.waiting->datagram);
    return;
  }
  ++counters_.unconfirmed;
  subscription.waiting.reset();
  subscription.sent.reset();
  subscription.silent_since = subscription.silent_since.value_or(now);
  subscription.paused_until = now + kPauseAfterSilence;
}

void CovSubscriptions::close(Duration now, std::vector<Datagram>& out) {
  for (auto& [peer, subscriber] : subscribers_) {
    for (const auto& [key, subscription] : subscriber.subscriptions) {
      if (subscription.has_ended(now) || !subscription.has_news()) continue;
      out.push_back(notification(peer, key.second, subscription, ++subscriber.last_invoke_id, now));
    }
  }
  subscribers_.clear();
  size_ = 0;
}

Datagram CovSubscriptions::notification(const BacnetPeer& peer, std::uint32_t process,
                                        const Subscription& subscription, std::uint8_t invoke_id,
                                        Duration now) {
  constexpr std::uint8_t kAcceptsLongestApdu = 5;
  ++counters_.notifications;
  PduWriter out;
  if (subscription.confirmed) {
    out.byte(PduType::confirmed_request).byte(kAcceptsLongestApdu).byte(invoke_id);
    out.byte(ConfirmedService::cov_notification);
  } else {
    out.byte(PduType::unconfirmed_request).byte(UnconfirmedService::cov_notification);
  }
  const BacnetPoint& point = *subscription.point;
  out.number(0, process)
      .object(1, device_)
      .object(2, point.id)
      .number(3, subscription.seconds_left(now))
      .open(4);
  for (const PropertyId property : {PropertyId::present_value, PropertyId::status_flags}) {
    write_point_property(point, property, out.number(0, property).open(2)).close(2);
  }
  return frame_for(peer, out.close(4).bytes());
}

void CovSubscriptions::write_list(Duration now, PduWriter& out) const {
  for (const auto& [peer, subscriber] : subscribers_) {
    const Bytes station =
        peer.network != 0 ? peer.station
                          : PduWriter().big_endian(peer.link.host, 4).big_endian(peer.link.port, 2).take();
    for (const auto& [key, subscription] : subscriber.subscriptions) {
      if (out.size() > kMaxApduBytes) return;
      if (subscription.has_ended(now)) continue;
      out.open(0).open(0).open(1).number(peer.network).octets(station).close(1).close(0);
      out.number(1, key.second).close(0);
      out.open(1).object(0, key.first).number(1, PropertyId::present_value).close(1);
      out.number(2, subscription.confirmed).number(3, subscription.seconds_left(now));
    }
  }
}

}  // namespace ratecount::bacnet
