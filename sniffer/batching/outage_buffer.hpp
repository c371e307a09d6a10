#pragma once

#include <deque>
#include <optional>
#include <span>

#include "sniffer/batching/packed_records.hpp"

namespace ratecount::sniffer {

/// What a batch says about the radio; see Batch.
struct Coverage {
  Time since;
  Time until;
  bool hearing = true;
};

/// The batches that have not been sent yet, in bounded memory. Adjacent batches are merged where that loses
/// nothing, so heartbeats take no room. When it is full, the oldest are dropped and their time is reported as
/// not heard.
class OutageBuffer {
 public:
  static constexpr std::size_t kBatchRecords = 250;

  explicit OutageBuffer(std::size_t capacity_bytes) : capacity_(capacity_bytes) {}

  /// `records` are all that were heard since the last call.
  void push(Coverage coverage, std::span<const Record> records);
  /// The oldest batch, with its records, since, until and hearing. The buffer must not be empty.
  Batch pop();
  void shift(Duration step);

  std::size_t size() const { return chunks_.size(); }
  std::size_t bytes() const { return bytes_; }
  /// Records pushed out so far.
  std::uint64_t overflow() const { return overflow_; }

 private:
  struct Chunk {
    Coverage coverage;
    PackedRecords records;

    std::size_t bytes() const { return sizeof(Chunk) + records.bytes(); }
  };

  void start_chunk(Coverage coverage);
  void drop_oldest();

  std::size_t capacity_;
  std::deque<Chunk> chunks_;
  std::size_t bytes_ = 0;
  std::uint64_t overflow_ = 0;
  std::optional<Time> lost_until_;
};

}  // namespace ratecount::sniffer
