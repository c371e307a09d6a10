#pragma once

#include <array>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <mutex>
#include <optional>

#include "common/log.hpp"
#include "common/mqtt/session.hpp"

namespace ratecount {

/// Limits on the messages that are not yet sent. At least one is kept, however large it is. Messages that
/// were sent and await their acknowledgement are never dropped.
struct QueueLimits {
  std::size_t messages = 100'000;
  std::size_t bytes = 32'000'000;  ///< Of topics and payloads.
};

struct QueueCounters {
  std::uint64_t waiting = 0;  ///< Neither acknowledged nor dropped yet.
  std::uint64_t acknowledged = 0;
  std::uint64_t dropped = 0;  ///< Pushed out of the full queue.
};

/// A session with a queue in memory. Messages of one priority are sent in order, and resent until they are
/// acknowledged. A full queue drops the oldest message of the lowest priority.
class QueuedPublisher {
 public:
  /// The queue supplies the handlers next_message and on_delivery.
  QueuedPublisher(MqttSettings settings, SessionOptions options, SessionHandlers handlers = {},
                  QueueLimits limits = {});

  void start() { session_.start(); }
  /// See MqttSession::stop(). What still waits is not sent, so flush() first.
  void stop() { session_.stop(); }

  /// Never waits for the network or for a handler. Safe from any thread and from handlers.
  void publish(MqttMessage message);

  /// Waits until nothing is left in the queue; false if `patience` ran out first.
  bool flush(Duration patience);

  QueueCounters counters() const;

 private:
  SessionHandlers with_queue(SessionHandlers handlers);
  std::optional<MqttMessage> take_next();
  void settle(Delivery delivery);
  /// Counts the message as unsent, and returns the queue that it belongs in.
  std::deque<MqttMessage>& admit(const MqttMessage& message);
  MqttMessage take_oldest(std::deque<MqttMessage>& queue);

  const QueueLimits limits_;
  mutable std::mutex mutex_;
  std::condition_variable emptied_;
  std::deque<MqttMessage> sent_;                   ///< Not yet acknowledged.
  std::array<std::deque<MqttMessage>, 3> unsent_;  ///< By priority.
  std::size_t unsent_count_ = 0;
  std::size_t unsent_bytes_ = 0;
  std::uint64_t acknowledged_ = 0;
  std::uint64_t dropped_ = 0;
  ThrottledLog drop_log_;
  MqttSession session_;  ///< Declared last, so that it stops before the queue is destroyed.
};

}  // namespace ratecount
