#include "processor/outputs/bacnet/subscription_format.hpp"

#include <algorithm>
#include <exception>
#include <utility>

#include "processor/counting/stored/tagged.hpp"

namespace ratecount {
namespace {

struct SubscriptionList {
  outputs::bacnet::ClockReadings written;
  std::vector<outputs::bacnet::KeptSubscription> subscriptions;
};

/// Keeps sums and differences of stored times from overflowing.
void require_modest(Duration time) {
  counting::require_stored(std::chrono::abs(std::max(time, -Duration::max())) < Duration::max() / 8,
                           "a time is impossible");
}

}  // namespace

template <>
struct Stored<outputs::bacnet::KeptSubscription> {
  static void fields(auto& field, auto& kept) {
    field(1, kept.peer.link.host);
    field(2, kept.peer.link.port);
    field(3, kept.peer.network);
    field(4, kept.peer.station);
    field(5, kept.process);
    field.choice(6, kept.object.type, outputs::bacnet::ObjectType{1023});  // A type has ten bits.
    field(7, kept.object.instance);
    field(8, kept.confirmed);
    field(9, kept.lifetime);
    field(10, kept.age);
    field(11, kept.unheard);
    field(12, kept.being_renewed);
  }

  static void loaded(const outputs::bacnet::KeptSubscription& kept) {
    for (const Duration time : {kept.lifetime, kept.age, kept.unheard}) require_modest(time);
  }
};

template <>
struct Stored<SubscriptionList> {
  static void fields(auto& field, auto& list) {
    field(1, list.written.wall);
    field(2, list.written.steady);
    field(3, list.subscriptions);
  }

  static void loaded(const SubscriptionList& list) {
    require_modest(list.written.wall.time_since_epoch());
    require_modest(list.written.steady);
  }
};

namespace outputs::bacnet {

std::string encode_subscriptions(std::vector<KeptSubscription> subscriptions, ClockReadings now) {
  const std::string file = file_header(kSubscriptionsFormat) +
                           counting::to_tagged(SubscriptionList{now, std::move(subscriptions)});
  return file + encode_u32(checksum(file));
}

std::optional<std::vector<KeptSubscription>> decode_subscriptions(std::string_view file, ClockReadings now) {
  constexpr std::size_t kChecksumBytes = 4;
  if (!header_version(file, kSubscriptionsFormat) || file.size() < kFileHeaderBytes + kChecksumBytes)
    return {};
  const std::string_view covered = file.substr(0, file.size() - kChecksumBytes);
  if (checksum(covered) != decode_u32(file.substr(covered.size()))) return {};
  SubscriptionList list;
  try {
    counting::from_tagged(covered.substr(kFileHeaderBytes), list);
  } catch (const std::exception&) {
    return {};
  }

  const Duration passed =
      std::max(Duration::zero(), std::min(now.wall - list.written.wall, now.steady - list.written.steady));
  for (KeptSubscription& subscription : list.subscriptions) {
    subscription.age += passed;
    subscription.unheard += passed;
  }
  return std::move(list.subscriptions);
}

}  // namespace outputs::bacnet
}  // namespace ratecount
