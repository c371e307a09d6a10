#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/mqtt/message.hpp"
#include "common/mqtt/settings.hpp"
#include "schemas/time.hpp"

namespace ratecount {

struct SessionOptions {
  /// Whether the broker keeps the subscriptions, and queues their messages, while the client is away.
  bool durable = false;
  /// Topic filters, subscribed to on every connect.
  std::vector<std::string> subscriptions;
  int subscription_qos = 1;
  /// Published first on every connect, such as "online".
  std::optional<MqttMessage> greeting;
  /// Published by the broker when the connection breaks, and by the session when it stops.
  std::optional<MqttMessage> will;
  Duration longest_wait = std::chrono::seconds{10};  ///< Between rounds of attempts to connect.
  /// A silent broker is given up, and a silent client's will is sent, within three times this.
  std::chrono::seconds keep_alive{15};
  /// The most published messages that may await their acknowledgement at one time.
  std::size_t max_unacknowledged = 16;
};

struct Connected {
  bool resumed = false;              ///< The broker still had the durable session.
  std::vector<std::string> refused;  ///< Subscriptions that the broker refused; already logged.
};

enum class Delivery : std::uint8_t { acknowledged, lost };

/// Each is optional. All but on_message run on the session's own thread, one at a time, with no lock
/// held. An exception from a handler is logged and goes no further.
struct SessionHandlers {
  /// Asked for the next message whenever the session is connected and has room. After it has returned
  /// nothing, call wake() when there is more.
  std::function<std::optional<MqttMessage>()> next_message;
  /// Called exactly once for each message from next_message, in the same order. After one message is `lost`,
  /// all other unacknowledged ones are reported `lost` before next_message is called again. A lost message
  /// may still have reached the broker.
  std::function<void(Delivery)> on_delivery;
  /// Runs on Paho's thread. The broker gets its acknowledgement when this returns, so blocking here is
  /// back-pressure; it also holds up all sending in the process. A durable session's backlog may start
  /// before on_connected.
  std::function<void(const IncomingMessage&)> on_message;
  /// The broker has answered every subscription. next_message is not asked before this.
  std::function<void(const Connected&)> on_connected;
  /// Follows each on_connected, after the lost messages were reported; also when the session stops.
  std::function<void()> on_disconnected;
  /// An attempt to connect failed: "<cause>. <Remedy>." When set, it replaces the session's own logging
  /// of these failures.
  std::function<void(const std::string&)> on_failure;
};

/// An MQTT 3.1.1 client that stays connected, from start() until stop().
class MqttSession {
 public:
  /// Throws UserError if check_mqtt_settings() does.
  MqttSession(MqttSettings settings, SessionOptions options, SessionHandlers handlers);
  ~MqttSession();
  MqttSession(const MqttSession&) = delete;
  MqttSession& operator=(const MqttSession&) = delete;

  /// Returns at once; handlers may run from now on. Call it once.
  void start();

  /// Says that next_message has something. Never blocks; safe from any thread and from handlers.
  void wake();

  /// Sends the will and disconnects; no handler runs afterwards. It waits for a running on_message, so
  /// release any back-pressure first. Messages keep arriving until it returns, and each one that is
  /// acknowledged was handled. Not to be called from a handler.
  void stop();

 private:
  class Loop;
  std::unique_ptr<Loop> loop_;
};

}  // namespace ratecount
