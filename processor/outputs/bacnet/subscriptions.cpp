#include "processor/outputs/bacnet/subscriptions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bitset>
#include <cmath>

#include "processor/outputs/bacnet/properties.hpp"

namespace ratecount::outputs::bacnet {

bool CovSubscriptions::Subscription::has_ended(Duration now) const {
  return (lifetime != Duration::zero() && now >= requested + lifetime) ||
         (silent_since && now - *silent_since >= kLongestSilence);
}

bool CovSubscriptions::Subscription::has_news() const {
  const PointValue& value = point->value;
  return !sent || sent->in_fault() != value.in_fault() ||
         std::abs(sent->number - value.number) >= point->cov_increment;
}

std::uint32_t CovSubscriptions::Subscription::seconds_left(Duration now) const {
  if (lifetime == Duration::zero()) return 0;
  const auto left = std::chrono::ceil<std::chrono::seconds>(requested + lifetime - now).count();
  return static_cast<std::uint32_t>(std::max<std::int64_t>(left, 1));  // 0 would mean endless.
}

std::optional<ServiceError> CovSubscriptions::apply(const BacnetPeer& peer, const CovRequest& request,
                                                    Duration now) {
  ++changes_;
  std::optional<Subscription> before;
  if (const auto subscriber = subscribers_.find(peer); subscriber != subscribers_.end()) {
    if (auto node = subscriber->second.subscriptions.extract({request.object, request.process})) {
      before = std::move(node.mapped());
      --size_;
    }
  }
  if (!request.confirmed) {
    if (before) ++revision_;
    return std::nullopt;  // The standard lets every cancellation succeed.
  }

  const BacnetPoint* point = table_.find(request.object);
  if (point == nullptr) return request.object == device_ ? kObjectHasNoCov : kUnknownObject;
  const bool already_kept = before && before->being_renewed && before->confirmed == *request.confirmed &&
                            before->lifetime == request.lifetime;
  if (!already_kept) ++revision_;
  add(peer, request.process,
      {.point = point,
       .confirmed = *request.confirmed,
       .lifetime = request.lifetime,
       .requested = now,
       .heard = now,
       .being_renewed = before.has_value(),
       .awaits_first_value = true});
  return std::nullopt;
}

void CovSubscriptions::add(const BacnetPeer& peer, std::uint32_t process, Subscription subscription) {
  if (size_ >= kMaxSubscriptions) remove_stalest();
  const std::pair key(subscription.point->id, process);
  if (subscribers_[peer].subscriptions.insert_or_assign(key, std::move(subscription)).second) ++size_;
}

/// One that leaves its notifications unconfirmed goes first, and otherwise the one heard of longest ago.
void CovSubscriptions::remove_stalest() {
  const auto freshness = [](const auto& entry) {
    return std::pair(!entry.second.silent_since, entry.second.heard);
  };
  Subscriber* owner = nullptr;
  decltype(Subscriber::subscriptions)::iterator stalest;
  for (auto& [peer, subscriber] : subscribers_) {
    const auto found = std::ranges::min_element(subscriber.subscriptions, {}, freshness);
    if (found == subscriber.subscriptions.end()) continue;
    if (owner != nullptr && freshness(*stalest) <= freshness(*found)) continue;
    owner = &subscriber;
    stalest = found;
  }
  if (owner == nullptr) return;
  owner->subscriptions.erase(stalest);
  --size_;
  ++counters_.displaced;
}

std::vector<KeptSubscription> CovSubscriptions::kept(Duration now) const {
  std::vector<KeptSubscription> all;
  all.reserve(size_);
  for (const auto& [peer, subscriber] : subscribers_) {
    for (const auto& [key, subscription] : subscriber.subscriptions) {
      if (subscription.has_ended(now)) continue;
      all.push_back({.peer = peer,
                     .process = key.second,
                     .object = key.first,
                     .confirmed = subscription.confirmed,
                     .lifetime = subscription.lifetime,
                     .age = now - subscription.requested,
                     .unheard = now - subscription.heard,
                     .being_renewed = subscription.being_renewed});
    }
  }
  return all;
}

void CovSubscriptions::restore(const KeptSubscription& kept, Duration now) {
  ++revision_;
  Subscription subscription{.point = table_.find(kept.object),
                            .confirmed = kept.confirmed,
                            .lifetime = kept.lifetime,
                            .requested = kept.being_renewed ? now : now - kept.age,
                            .heard = kept.being_renewed ? now : now - kept.unheard};
  if (subscription.point == nullptr || subscription.has_ended(now)) return;
  add(kept.peer, kept.process, std::move(subscription));
}

void CovSubscriptions::confirm(const BacnetPeer& peer, std::uint8_t invoke_id, Duration now) {
  const auto subscriber = subscribers_.find(peer);
  if (subscriber == subscribers_.end()) return;
  for (auto& [key, subscription] : subscriber->second.subscriptions) {
    if (!subscription.waiting || subscription.waiting->invoke_id != invoke_id) continue;
    subscription.waiting.reset();
    subscription.silent_since.reset();
    subscription.heard = now;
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
  const std::size_t ended = std::erase_if(subscriber.subscriptions,
                                          [now](const auto& entry) { return entry.second.has_ended(now); });
  size_ -= ended;
  revision_ += ended;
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
    if (!std::exchange(subscription.awaits_first_value, false) && ++subscriber.burst > kBurst) continue;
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

std::string CovSubscriptions::problem() const {
  if (size_ < kMaxSubscriptions) return {};
  return fmt::format(
      "all {} subscriptions are taken, so each new one ends the stalest. Let controllers subscribe to fewer "
      "points, and with a lifetime. To end all subscriptions, stop the service and delete "
      "bacnet-subscriptions in its state folder.",
      kMaxSubscriptions);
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

}  // namespace ratecount::outputs::bacnet
