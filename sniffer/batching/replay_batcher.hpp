#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "schemas/batch.hpp"

namespace ratecount::sniffer {

/// Turns the records of one file into replay batches. It sets their records, since, until, replay and end.
///
/// A file has no heartbeats, so the records themselves tell when the sensor listened: a silence of more than
/// kLongestReplaySilence ends a stretch. What is kept and dropped does not depend on the size of the batches.
class ReplayBatcher {
 public:
  using Sink = std::function<void(Batch&&)>;

  /// How far a record may lie behind the newest one.
  static constexpr Duration kDisorder = std::chrono::seconds{60};

  explicit ReplayBatcher(Sink sink, std::size_t batch_size = 1000);

  void add(const Record& record);
  /// Reports that the sensor did not hear between the last record and the next, which starts a new stretch.
  /// If only one record came before, it is dropped: alone, it would read as an almost empty room.
  void interrupt();
  /// Sends the records so far without waiting for a full batch, for input that trickles in.
  void flush();
  /// Sends what is left, with `end` set. Call it once.
  void finish();

  /// Records dropped for lying more than kDisorder behind.
  std::uint64_t out_of_order() const { return out_of_order_; }
  /// Records dropped for jumping more than kLongestReplaySilence ahead of those around them.
  std::uint64_t strays() const { return strays_; }

  /// Records that interrupt() dropped.
  std::uint64_t discarded() const { return discarded_; }

 private:
  bool jumps(const Record& record) const {
    return !since_ || record.time > newest_ + (interrupted_ ? Duration{} : kLongestReplaySilence);
  }
  void settle_waiting(std::size_t witnesses);
  bool front_is_stray() const;
  void keep(const Record& record);
  void send(std::optional<Time> until, bool end = false);

  Sink sink_;
  std::size_t batch_size_;
  std::vector<Record> records_;
  std::deque<Record>
      waiting_;  ///< A record that jumped ahead, and the next few, which show if it is a stray.
  std::optional<Time> since_;
  Time newest_;
  bool interrupted_ = false;
  std::uint64_t out_of_order_ = 0;
  std::uint64_t strays_ = 0;
  std::uint64_t discarded_ = 0;
};

}  // namespace ratecount::sniffer
