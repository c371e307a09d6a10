#pragma once

#include <span>
#include <vector>

#include "sniffer/batching/outage_buffer.hpp"
#include "sniffer/batching/send_queue.hpp"

namespace ratecount::sniffer {

struct LiveSettings {
  std::size_t buffer_bytes = SendQueue::kDefaultBufferBytes;
  /// How long after its capture a record may reach the batcher. `until` stays this far behind.
  Duration lag = std::chrono::seconds{1};
};

/// The queue of a live sniffer: batches every second, heartbeats in between, and a buffer for outages.
/// When the wall clock steps, the times that it holds are moved too, so they agree with each batch's `sent`.
class LiveBatcher final : public SendQueue {
 public:
  static constexpr Duration kBatchPeriod = std::chrono::seconds{1};
  /// One second less than the 5 s that the manual promises.
  static constexpr Duration kHeartbeatPeriod = std::chrono::seconds{4};
  /// While the service is away, batches are merged for this long, so that they take few places in the
  /// broker's queue. It is less than the default max_wait, in case the service is in truth listening.
  static constexpr Duration kAwayPeriod = std::chrono::seconds{20};

  LiveBatcher(Sender sender, Instant start, LiveSettings settings = {});

  /// Reports what happened since the last call; call it at least once a second, after draining the capture.
  /// `hearing` is whether the radio worked meanwhile. The batcher fills in `totals.overflow` itself.
  void advance(Instant now, std::span<const Record> records, bool hearing = true, SnifferTotals totals = {});
  /// Makes a last batch that reaches up to `now`, and lets all that waits go out at once.
  void finish(Instant now);

  const OutageBuffer& buffer() const { return buffer_; }

 private:
  std::size_t waiting() const override { return buffer_.size(); }
  std::size_t waiting_bytes() const override { return buffer_.bytes(); }
  Batch take_waiting() override;
  bool sends_while_away(Duration since_last) const override;
  void follow_clock(Instant now) override;

  void start_stretch(Instant now, bool hearing);
  void seal(Instant now);

  Duration lag_;
  Time boot_;  ///< The wall clock at uptime zero.
  Coverage coverage_;
  std::vector<Record> unsealed_;
  Duration sealed_at_;
  bool sealed_any_ = false;
  SnifferTotals totals_;
  OutageBuffer buffer_;
};

}  // namespace ratecount::sniffer
