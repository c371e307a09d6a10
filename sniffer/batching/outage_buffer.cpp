#include "sniffer/batching/outage_buffer.hpp"

#include <algorithm>

namespace ratecount::sniffer {

void OutageBuffer::push(Coverage coverage, std::span<const Record> records) {
  // A chunk may only claim the new `until` once the last of these records is in.
  Coverage so_far = coverage;
  for (const Record& record : records) so_far.until = std::min(so_far.until, record.time);

  if (chunks_.empty() || chunks_.back().coverage.since != coverage.since ||
      chunks_.back().coverage.hearing != coverage.hearing) {
    start_chunk(so_far);
  }
  for (const Record& record : records) {
    if (chunks_.back().records.size() == kBatchRecords) {
      chunks_.back().coverage.until = so_far.until;
      start_chunk(so_far);
    }
    Chunk& chunk = chunks_.back();
    bytes_ -= chunk.bytes();
    chunk.records.push_back(record);
    bytes_ += chunk.bytes();
  }
  chunks_.back().coverage.until = coverage.until;
  while (bytes_ > capacity_ && chunks_.size() > 1) drop_oldest();
}

Batch OutageBuffer::pop() {
  const Chunk& chunk = chunks_.front();
  const auto [since, until, hearing] = chunk.coverage;
  const Time unbroken_since = hearing ? std::max(since, lost_until_.value_or(since)) : until;
  Batch batch{.since = std::min(unbroken_since, until),
              .until = until,
              .hearing = hearing,
              .records = chunk.records.unpack()};
  bytes_ -= chunk.bytes();
  chunks_.pop_front();
  return batch;
}

void OutageBuffer::shift(Duration step) {
  for (Chunk& chunk : chunks_) {
    chunk.coverage.since += step;
    chunk.coverage.until += step;
    chunk.records.shift(step);
  }
  if (lost_until_) *lost_until_ += step;
}

void OutageBuffer::start_chunk(Coverage coverage) {
  if (!chunks_.empty()) chunks_.back().records.shrink();
  chunks_.push_back({.coverage = coverage});
  bytes_ += chunks_.back().bytes();
}

void OutageBuffer::drop_oldest() {
  const Batch dropped = pop();
  Time end = std::max(*dropped.until, lost_until_.value_or(*dropped.until));
  for (const Record& record : dropped.records) end = std::max(end, record.time + Duration{1});
  lost_until_ = end;
  overflow_ += dropped.records.size();
}

}  // namespace ratecount::sniffer
