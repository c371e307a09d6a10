#pragma once

#include <deque>

#include "sniffer/batching/packed_records.hpp"

namespace ratecount::sniffer {

/// The batches that have gone out and may have to go out again, oldest first, in little memory.
class SentBatches {
 public:
  /// `batch.uptime` is when it first went out.
  void push_back(Batch batch);
  /// Returns the number of its records.
  std::size_t pop_front();
  /// Moves every batch in time.
  void shift(Duration step);

  Batch at(std::size_t position) const;
  Duration first_sent(std::size_t position) const { return entries_[position].header.uptime.value(); }
  std::size_t size() const { return entries_.size(); }
  std::size_t bytes() const { return bytes_; }

 private:
  struct Entry {
    Batch header;  ///< Without its records.
    PackedRecords records;

    std::size_t bytes() const { return sizeof(Entry) + records.bytes(); }
  };

  std::deque<Entry> entries_;
  std::size_t bytes_ = 0;
};

}  // namespace ratecount::sniffer
