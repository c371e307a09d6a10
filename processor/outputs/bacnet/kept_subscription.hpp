#pragma once

#include <cstdint>

#include "processor/outputs/bacnet/framing.hpp"
#include "processor/outputs/bacnet/protocol.hpp"
#include "schemas/time.hpp"

namespace ratecount::outputs::bacnet {

/// What outlasts a restart of one subscription.
struct KeptSubscription {
  BacnetPeer peer;
  std::uint32_t process = 0;
  ObjectId object;
  bool confirmed = false;
  Duration lifetime{};  ///< As requested; 0 for endless.
  Duration age{};       ///< Since it was requested.
  Duration unheard{};   ///< Since it was requested or a notification was confirmed.
  /// Its subscriber renews it. Further renewals are not stored, so it must be taken as renewed just now.
  bool being_renewed = false;
};

}  // namespace ratecount::outputs::bacnet
