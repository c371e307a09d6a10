#include "sniffer/batching/sent_batches.hpp"

#include <utility>

namespace ratecount::sniffer {

void SentBatches::push_back(Batch batch) {
  PackedRecords packed;
  for (const Record& record : std::exchange(batch.records, {})) packed.push_back(record);
  packed.shrink();
  entries_.push_back({std::move(batch), std::move(packed)});
  bytes_ += entries_.back().bytes();
}

std::size_t SentBatches::pop_front() {
  const std::size_t records = entries_.front().records.size();
  bytes_ -= entries_.front().bytes();
  entries_.pop_front();
  return records;
}

void SentBatches::shift(Duration step) {
  for (auto& [header, records] : entries_) {
    if (header.since) *header.since += step;
    if (header.until) *header.until += step;
    records.shift(step);
  }
}

Batch SentBatches::at(std::size_t position) const {
  Batch batch = entries_[position].header;
  batch.records = entries_[position].records.unpack();
  return batch;
}

}  // namespace ratecount::sniffer
