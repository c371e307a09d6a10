#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <set>

#include "common/mqtt/session.hpp"
#include "sniffer/batching/send_queue.hpp"

namespace ratecount::sniffer {

/// Sends a queue's batches to the broker from its construction on, and keeps the sensor's presence there.
/// It tells the queue when the connection or the service comes and goes.
class Publisher {
 public:
  /// From now on, touch the queue only inside change() and wait_until().
  Publisher(MqttSettings settings, std::string_view site, std::string_view sensor, SendQueue& queue);

  /// Runs `action` with the queue locked, and then sends what is due. Call it at least once a second.
  void change(const std::function<void()>& action);

  /// Waits until `condition` holds, or else `give_up` does. Returns the condition.
  bool wait_until(const std::function<bool()>& condition, const std::function<bool()>& give_up);

 private:
  SessionHandlers handlers();
  void note_service_state(const IncomingMessage& state);
  void note_failure(const std::string& reason);

  SendQueue& queue_;
  const std::string topic_;
  std::set<std::string> logged_failures_;  ///< Of this outage. Only the session's thread uses it.
  std::mutex mutex_;
  std::condition_variable progress_;
  MqttSession session_;  ///< Last, so that it stops first.
};

}  // namespace ratecount::sniffer
