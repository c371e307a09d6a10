#include "common/mqtt/queued_publisher.hpp"

#include <algorithm>

#include "common/clock.hpp"

namespace ratecount {
namespace {

std::size_t bytes_of(const MqttMessage& message) { return message.topic.size() + message.payload.size(); }

bool has_messages(const std::deque<MqttMessage>& queue) { return !queue.empty(); }

}  // namespace

QueuedPublisher::QueuedPublisher(MqttSettings settings, SessionOptions options, SessionHandlers handlers,
                                 QueueLimits limits)
    : limits_(limits), session_(std::move(settings), std::move(options), with_queue(std::move(handlers))) {}

SessionHandlers QueuedPublisher::with_queue(SessionHandlers handlers) {
  handlers.next_message = [this] { return take_next(); };
  handlers.on_delivery = [this](Delivery delivery) { settle(delivery); };
  return handlers;
}

void QueuedPublisher::publish(MqttMessage message) {
  bool was_empty = false;
  {
    const std::scoped_lock lock(mutex_);
    was_empty = unsent_count_ == 0;
    std::deque<MqttMessage>& queue = admit(message);
    queue.push_back(std::move(message));
    while (unsent_count_ > 1 && (unsent_count_ > limits_.messages || unsent_bytes_ > limits_.bytes)) {
      take_oldest(*std::find_if(unsent_.rbegin(), unsent_.rend(), has_messages));
      ++dropped_;
      drop_log_.warn(system_time(),
                     "the queue to the broker is full, so its oldest message was dropped. Check that the "
                     "broker runs and keeps up.");
    }
  }
  if (was_empty) session_.wake();
}

bool QueuedPublisher::flush(Duration patience) {
  std::unique_lock lock(mutex_);
  return emptied_.wait_for(lock, patience, [&] { return sent_.empty() && unsent_count_ == 0; });
}

QueueCounters QueuedPublisher::counters() const {
  const std::scoped_lock lock(mutex_);
  return {.waiting = sent_.size() + unsent_count_, .acknowledged = acknowledged_, .dropped = dropped_};
}

std::optional<MqttMessage> QueuedPublisher::take_next() {
  const std::scoped_lock lock(mutex_);
  if (unsent_count_ == 0) return std::nullopt;
  return sent_.emplace_back(take_oldest(*std::ranges::find_if(unsent_, has_messages)));
}

std::deque<MqttMessage>& QueuedPublisher::admit(const MqttMessage& message) {
  ++unsent_count_;
  unsent_bytes_ += bytes_of(message);
  return unsent_.at(static_cast<std::size_t>(message.priority));
}

MqttMessage QueuedPublisher::take_oldest(std::deque<MqttMessage>& queue) {
  MqttMessage message = std::move(queue.front());
  queue.pop_front();
  --unsent_count_;
  unsent_bytes_ -= bytes_of(message);
  return message;
}

void QueuedPublisher::settle(Delivery delivery) {
  const std::scoped_lock lock(mutex_);
  if (delivery == Delivery::lost) {
    // All that are out are lost together, so taking them back newest first keeps their order.
    std::deque<MqttMessage>& queue = admit(sent_.back());
    queue.push_front(std::move(sent_.back()));
    sent_.pop_back();
    return;
  }
  sent_.pop_front();
  ++acknowledged_;
  if (sent_.empty() && unsent_count_ == 0) emptied_.notify_all();
}

}  // namespace ratecount
