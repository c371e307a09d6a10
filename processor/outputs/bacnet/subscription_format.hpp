#pragma once

// The bytes of the file of subscriptions: a file header, one tagged record, and a checksum of both.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/storage/format.hpp"
#include "processor/outputs/bacnet/kept_subscription.hpp"

namespace ratecount::outputs::bacnet {

inline constexpr FileFormat kSubscriptionsFormat{"RCBACNET", 1};

/// One moment on both of the machine's clocks.
struct ClockReadings {
  Time wall;
  Duration steady{};  ///< Since the machine started.
};

std::string encode_subscriptions(std::vector<KeptSubscription> subscriptions, ClockReadings now);

/// Nothing if the file is damaged. The subscriptions have aged by the time that both clocks agree has passed.
/// The wall clock may be wrong after a boot, and a subscription that ends early leaves its controller with an
/// old value, whereas one that ends late costs only a few datagrams.
std::optional<std::vector<KeptSubscription>> decode_subscriptions(std::string_view file, ClockReadings now);

}  // namespace ratecount::outputs::bacnet
