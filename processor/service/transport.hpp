#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/mqtt/message.hpp"
#include "schemas/time.hpp"

namespace ratecount::service {

/// A site as its transport sees it. Calls to receive() and tick() must not overlap.
class SiteInput {
 public:
  virtual std::vector<std::string> subscriptions() const = 0;
  /// Whether a topic is among them. Safe from any thread.
  virtual bool wants(std::string_view topic) const = 0;
  /// When this returns, the message is in the journal and may be acknowledged.
  virtual void receive(const IncomingMessage& message, Time arrival) = 0;
  /// Says that every message that reached the broker before `now` has been passed to receive().
  virtual void tick(Time now) = 0;
  /// Blocks while the site is far behind. On the loop's thread it does the site's work instead.
  virtual void wait_for_room() = 0;
  /// Sends what subscribers need after a broker has started anew. Safe from any thread.
  virtual void announce() = 0;

 protected:
  ~SiteInput() = default;
};

/// The link between one site and the broker: a client connection, or the plugin's queues. Its functions are
/// called on the loop's thread.
class Transport {
 public:
  struct Health {
    std::string problem;  ///< Empty while all is well.
    std::uint64_t waiting = 0;
    std::uint64_t dropped = 0;      ///< Outgoing messages.
    std::uint64_t turned_away = 0;  ///< Incoming messages, which their senders repeat.
  };

  virtual ~Transport() = default;

  virtual void start(SiteInput& site) = 0;
  /// May come before start(). Never waits.
  virtual void publish(MqttMessage message) = 0;
  /// Called about once a second.
  virtual void pulse() = 0;
  /// Sends what it quickly can. The site is not called afterwards.
  virtual void stop() = 0;
  virtual Health health() const = 0;
};

}  // namespace ratecount::service
