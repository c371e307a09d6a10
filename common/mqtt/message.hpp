#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ratecount {

/// Where messages queue, those of a higher priority go first.
enum class Priority : std::uint8_t { high, normal, low };

/// A message to publish, always at QoS 1.
struct MqttMessage {
  std::string topic;
  std::string payload;
  bool retain = false;
  Priority priority = Priority::normal;

  bool operator==(const MqttMessage&) const = default;
};

/// A message that arrived. The views last only as long as the handler's call.
struct IncomingMessage {
  std::string_view topic;
  std::string_view payload;
  bool retained = false;  ///< Stored by the broker before the subscription, so possibly old.
};

}  // namespace ratecount
