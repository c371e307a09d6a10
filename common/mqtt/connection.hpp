#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "common/mqtt/broker_url.hpp"
#include "common/mqtt/session.hpp"

namespace ratecount {

/// One Paho client, for one connection. A new client for each attempt means that Paho never sends an
/// old message again by itself. Requests return at once; their results are taken in the same order.
/// Use it from one thread.
class BrokerConnection {
 public:
  /// Results. A refused connect has its CONNACK code, and other failures are negative.
  static constexpr int kSucceeded = 0;
  static constexpr int kFailed = -1;
  static constexpr int kSubscriptionRefused = 0x80;

  /// Both run on Paho's threads, until the destructor returns, and must neither throw nor use a connection.
  struct Listeners {
    std::function<void(const IncomingMessage&)> on_message;
    /// Called when requests have finished or the connection is lost. The call may be delayed until all open
    /// requests have finished.
    std::function<void()> on_change;
  };

  /// Makes the first request, which is to connect.
  BrokerConnection(const BrokerUrl& url, const MqttSettings& settings, const SessionOptions& options,
                   Listeners listeners);
  ~BrokerConnection();

  void subscribe(const std::string& filter);
  void publish(MqttMessage message);

  /// The result of the oldest request, if that has finished.
  std::optional<int> take_result();
  /// Requests whose results have not been taken.
  std::size_t open_requests() const;
  bool lost() const;
  /// Whether the broker still had the session. Ask only after the connect has succeeded.
  bool resumed() const;

 private:
  class Client;
  std::unique_ptr<Client> client_;
};

}  // namespace ratecount
