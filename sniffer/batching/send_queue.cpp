#include "sniffer/batching/send_queue.hpp"

#include <iterator>
#include <utility>

namespace ratecount {

std::optional<Batch> SendQueue::next(Instant now) {
  if (now.uptime < held_until_ || in_flight_ >= kMaxInFlight) return std::nullopt;
  if (resend_due_) {
    // Acknowledgements refer to the front of the queue, so nothing may be put there while some are awaited.
    if (in_flight_ > 0) return std::nullopt;
    unacknowledged_.insert(unacknowledged_.begin(), std::make_move_iterator(recent_.begin()),
                           std::make_move_iterator(recent_.end()));
    recent_.clear();
    recent_records_ = 0;
    resend_due_ = false;
  }
  follow_clock(now);
  if (in_flight_ == unacknowledged_.size()) {
    if (!has_waiting()) return std::nullopt;
    Batch& fresh = unacknowledged_.emplace_back(take_waiting());
    fresh.session = sender_.session;
    fresh.key_id = sender_.key_id;
    fresh.number = ++last_number_;
    fresh.uptime = now.uptime;
  }
  Batch batch = unacknowledged_[in_flight_++];
  batch.sent = now.wall;
  batch.uptime = now.uptime;
  return batch;
}

void SendQueue::acknowledged() {
  if (keeps_recent_) {
    const Batch& newest = recent_.emplace_back(std::move(unacknowledged_.front()));
    recent_records_ += newest.records.size();
    const auto too_old = [&](const Batch& batch) { return *newest.uptime - *batch.uptime > kRecentTime; };
    while (recent_.size() > 1 && (recent_records_ > kMaxRecentRecords || too_old(recent_.front()))) {
      recent_records_ -= recent_.front().records.size();
      recent_.pop_front();
    }
  }
  unacknowledged_.pop_front();
  --in_flight_;
}

void SendQueue::connected(Instant now) {
  if (std::exchange(interrupted_, false)) held_until_ = now.uptime + kHoldBack;
}

void SendQueue::shift_unacknowledged(Duration step) {
  for (std::deque<Batch>* batches : {&recent_, &unacknowledged_}) {
    for (Batch& batch : *batches) {
      if (batch.since) *batch.since += step;
      if (batch.until) *batch.until += step;
      for (Record& record : batch.records) record.time += step;
    }
  }
}

Batch ReplaySendQueue::take_waiting() {
  Batch batch = std::move(waiting_.front());
  waiting_.pop_front();
  return batch;
}

}  // namespace ratecount
