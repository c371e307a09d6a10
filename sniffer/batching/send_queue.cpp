#include "sniffer/batching/send_queue.hpp"

#include <algorithm>
#include <utility>

namespace ratecount::sniffer {

std::optional<Batch> SendQueue::next(Instant now) {
  if (now.uptime < held_until_ || in_flight_ >= kMaxInFlight || !is_due(now.uptime)) return std::nullopt;
  follow_clock(now);
  if (cursor_ == sent_.size() && !take_new(now.uptime)) {
    catch_up_left_ = 0;
    return std::nullopt;
  }
  if (catch_up_left_ > 0) {
    --catch_up_left_;
    catch_up_next_ += catch_up_gap_;
  }
  ++in_flight_;
  Batch batch = sent_.at(cursor_++);
  batch.sent = now.wall;
  batch.uptime = now.uptime;
  return batch;
}

/// Starts a catch-up when its time has come, and keeps its pace.
bool SendQueue::is_due(Duration now) {
  if (resend_at_) {
    // Acknowledgements refer to the batches before the cursor, so it must not move while some are awaited.
    if (in_flight_ > 0 || (now < *resend_at_ && !hurried_)) return false;
    resend_at_.reset();
    cursor_ = 0;
    catch_up_left_ = sent_.size() + waiting();
    catch_up_gap_ = std::min(kCatchUpGap, kLongestCatchUp / static_cast<Duration::rep>(catch_up_left_ + 1));
    catch_up_next_ = now;
  }
  return catch_up_left_ == 0 || now >= catch_up_next_ || hurried_;
}

bool SendQueue::take_new(Duration now) {
  if (waiting() == 0) return false;
  const bool put_off =
      service_ == ServiceState::away && !hurried_ && last_new_at_ && !sends_while_away(now - *last_new_at_);
  if (put_off) return false;
  Batch batch = take_waiting();
  batch.session = sender_.session;
  batch.key_id = sender_.key_id;
  batch.number = ++last_number_;
  batch.uptime = last_new_at_ = now;
  sent_.push_back(std::move(batch));
  return true;
}

void SendQueue::acknowledged() {
  --in_flight_;
  acknowledged_ = std::max(acknowledged_, done());
  trim();
}

void SendQueue::lost() {
  --in_flight_;
  --cursor_;
}

void SendQueue::interrupted() {
  interrupted_ = true;
  // If the service is away, its return brings everything out again anyway.
  if (service_ != ServiceState::away && !resend_at_ && acknowledged_ > 0) resend_at_ = Duration::min();
}

void SendQueue::connected(Instant now) {
  if (std::exchange(interrupted_, false)) held_until_ = now.uptime + kHoldBack;
}

void SendQueue::service_left() {
  service_ = ServiceState::away;
  resend_at_.reset();
}

void SendQueue::service_is_online(Instant now) {
  if (service_ == ServiceState::away) service_returned(now);
  service_ = ServiceState::online;
}

void SendQueue::service_returned(Instant now) {
  // It may leave again, or ask again, before it has read what it missed.
  if (std::exchange(service_, ServiceState::online) == ServiceState::away)
    keep_all_until_ = now.uptime + kRecentTime;
  if (sent_.size() > 0) resend_at_ = now.uptime + kResendDelay;
}

void SendQueue::trim() {
  const bool away = service_ == ServiceState::away;
  while (acknowledged_ > 0 && (done() > 0 || in_flight_ == 0)) {
    const Duration newest = sent_.first_sent(acknowledged_ - 1);
    const bool too_old = !away && newest > keep_all_until_ && newest - sent_.first_sent(0) > kRecentTime;
    const bool no_room = sent_.size() > kMaxKeptBatches || sent_.bytes() + waiting_bytes() > buffer_bytes_;
    if (!too_old && !no_room) return;
    const std::size_t records = sent_.pop_front();
    if (away) not_kept_ += records;
    --acknowledged_;
    if (cursor_ > 0) --cursor_;
  }
}

Batch ReplaySendQueue::take_waiting() {
  Batch batch = std::move(waiting_.front());
  waiting_.pop_front();
  return batch;
}

}  // namespace ratecount::sniffer
