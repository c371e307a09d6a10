#pragma once

#include <deque>
#include <functional>
#include <optional>
#include <vector>

#include "schemas/batch.hpp"

namespace ratecount::sniffer {

/// Stands among a file's records for a frame that is no probe, such as a beacon. It shows only that the
/// sensor was listening, and is never sent.
constexpr Record sign_of_listening(Time time) { return {.time = time}; }
constexpr bool is_sign_of_listening(const Record& record) { return record == sign_of_listening(record.time); }

/// Turns the records of one file into replay batches. It sets their records, since, until, replay and end.
///
/// A file has no heartbeats, so its records and signs of listening tell when the sensor listened: a silence
/// of more than kLongestReplaySilence ends a stretch. Signs count only from the stretch of the first record
/// on, since a capture may have been made without probes. What is kept and dropped does not depend on the
/// size of the batches.
class ReplayBatcher {
 public:
  using Sink = std::function<void(Batch&&)>;

  /// How far a record may lie behind the newest one.
  static constexpr Duration kDisorder = std::chrono::seconds{60};

  /// Whether the batches keep the signs of listening, for another batcher.
  enum class Signs : std::uint8_t { drop, pass_on };

  explicit ReplayBatcher(Sink sink, std::size_t batch_size = 1000, Signs signs = Signs::drop);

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
  Signs signs_;
  bool may_send_ = false;
  bool has_news_ = false;  ///< Since the last batch.
  std::vector<Record> records_;
  /// A record that jumped ahead, and the next few, which show whether it is a stray.
  std::deque<Record> waiting_;
  std::optional<Time> since_;
  Time newest_;
  bool interrupted_ = false;
  std::uint64_t out_of_order_ = 0;
  std::uint64_t strays_ = 0;
  std::uint64_t discarded_ = 0;
};

}  // namespace ratecount::sniffer
