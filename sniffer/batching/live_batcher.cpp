#include "sniffer/batching/live_batcher.hpp"

#include <algorithm>

namespace ratecount::sniffer {

LiveBatcher::LiveBatcher(Sender sender, Instant start, LiveSettings settings)
    : SendQueue(sender, settings.buffer_bytes),
      lag_(settings.lag),
      boot_(start.wall - start.uptime),
      coverage_{.since = start.wall, .until = start.wall, .hearing = false},
      sealed_at_(start.uptime),
      buffer_(settings.buffer_bytes) {}

void LiveBatcher::advance(Instant now, std::span<const Record> records, bool hearing, SnifferTotals totals) {
  follow_clock(now);
  const bool missed_some = totals.missed > totals_.missed;
  totals_ = totals;
  if (hearing != coverage_.hearing || missed_some) start_stretch(now, hearing);

  for (Record record : records) {
    // Only a frame that was stamped just before the clock stepped lies outside.
    record.time = std::max(std::min(record.time, now.wall), coverage_.until);
    unsealed_.push_back(record);
  }
  coverage_.until = std::max(coverage_.until, now.wall - lag_);
  if (missed_some) coverage_.since = coverage_.until;

  const Duration period = unsealed_.empty() ? kHeartbeatPeriod : kBatchPeriod;
  const bool first_sign = hearing && !sealed_any_;
  if (first_sign || now.uptime - sealed_at_ >= period || unsealed_.size() >= OutageBuffer::kBatchRecords) {
    seal(now);
  }
}

void LiveBatcher::finish(Instant now) {
  follow_clock(now);
  coverage_.until = std::max(coverage_.until, now.wall + Duration{1});
  seal(now);
  hurry();
}

Batch LiveBatcher::take_waiting() {
  Batch batch = buffer_.pop();
  batch.totals = totals_;
  batch.totals.overflow = buffer_.overflow();
  return batch;
}

bool LiveBatcher::sends_while_away(Duration since_last) const {
  // Only the newest batch can still grow.
  return buffer_.size() > 1 || since_last >= kAwayPeriod;
}

void LiveBatcher::follow_clock(Instant now) {
  constexpr Duration kSmallestStep = std::chrono::milliseconds{100};
  const Duration step = now.wall - now.uptime - boot_;
  if (std::chrono::abs(step) < kSmallestStep) return;
  boot_ += step;
  coverage_.since += step;
  coverage_.until += step;
  for (Record& record : unsealed_) record.time += step;
  buffer_.shift(step);
  shift_sent(step);
}

void LiveBatcher::start_stretch(Instant now, bool hearing) {
  // The moment between opening a radio and its first frame is not worth a report of deafness.
  if (sealed_any_) seal(now);
  coverage_.since = coverage_.until;
  coverage_.hearing = hearing;
}

void LiveBatcher::seal(Instant now) {
  buffer_.push(coverage_, unsealed_);
  trim();
  unsealed_.clear();
  sealed_at_ = now.uptime;
  sealed_any_ = true;
}

}  // namespace ratecount::sniffer
