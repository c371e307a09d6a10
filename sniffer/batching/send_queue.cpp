#include "sniffer/batching/send_queue.hpp"

#include <utility>

namespace ratecount {

std::optional<Batch> SendQueue::next(Instant now) {
  if (now.uptime < held_until_ || in_flight_ >= kMaxInFlight) return std::nullopt;
  follow_clock(now);
  if (in_flight_ == unacknowledged_.size()) {
    if (!has_waiting()) return std::nullopt;
    Batch& fresh = unacknowledged_.emplace_back(take_waiting());
    fresh.session = sender_.session;
    fresh.key_id = sender_.key_id;
    fresh.number = ++last_number_;
  }
  Batch batch = unacknowledged_[in_flight_++];
  batch.sent = now.wall;
  batch.uptime = now.uptime;
  return batch;
}

void SendQueue::acknowledged() {
  unacknowledged_.pop_front();
  --in_flight_;
}

void SendQueue::connected(Instant now) {
  if (std::exchange(interrupted_, false)) held_until_ = now.uptime + kHoldBack;
}

void SendQueue::shift_unacknowledged(Duration step) {
  for (Batch& batch : unacknowledged_) {
    if (batch.since) *batch.since += step;
    if (batch.until) *batch.until += step;
    for (Record& record : batch.records) record.time += step;
  }
}

Batch ReplaySendQueue::take_waiting() {
  Batch batch = std::move(waiting_.front());
  waiting_.pop_front();
  return batch;
}

}  // namespace ratecount
