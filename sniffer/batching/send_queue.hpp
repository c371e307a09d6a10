#pragma once

#include <deque>
#include <optional>

#include "schemas/batch.hpp"
#include "sniffer/batching/instant.hpp"

namespace ratecount {

/// What one run of a sniffer puts on each of its batches.
struct Sender {
  std::uint64_t session = 0;
  std::uint32_t key_id = 0;
};

/// Decides what goes to the broker next. It numbers batches as they first go out, and keeps each until it
/// is acknowledged. Free of I/O and of clocks; not thread-safe.
class SendQueue {
 public:
  /// A broker that has restarted may have forgotten the service's subscription, and would acknowledge
  /// batches that nobody gets. The service retries every 2 s, so this lets it return first.
  static constexpr Duration kHoldBack = std::chrono::seconds{5};
  /// Few, because the MQTT library keeps copies of their text.
  static constexpr std::size_t kMaxInFlight = 4;
  /// How far resend_recent() reaches back from the newest acknowledged batch, and its bound on memory.
  static constexpr Duration kRecentTime = std::chrono::seconds{60};
  static constexpr std::size_t kMaxRecentRecords = 50'000;

  explicit SendQueue(Sender sender) : sender_(sender) {}
  virtual ~SendQueue() = default;

  /// The batch to send now, stamped with `now`: a lost one again, or else a new one.
  std::optional<Batch> next(Instant now);
  /// Report the outcome of the oldest batch in flight. After one is lost, report all others in flight lost.
  void acknowledged();
  void lost() { --in_flight_; }

  /// From now on, batches are kept for a while after they were acknowledged.
  void keep_recent() { keeps_recent_ = true; }
  /// Sends those again, before anything newer. The service counts each batch once.
  void resend_recent() { resend_due_ = !recent_.empty() || (keeps_recent_ && in_flight_ > 0); }

  /// An attempt to connect failed, or the connection broke.
  void interrupted() { interrupted_ = true; }
  void connected(Instant now);

  /// Whether the broker has acknowledged everything.
  bool settled() const { return unacknowledged_.empty() && !resend_due_ && !has_waiting(); }

 protected:
  virtual bool has_waiting() const = 0;
  /// Only called if has_waiting().
  virtual Batch take_waiting() = 0;
  /// Called before anything is stamped with `now`.
  virtual void follow_clock(Instant /*now*/) {}

  /// Moves the times of every batch that may be sent again.
  void shift_unacknowledged(Duration step);

 private:
  Sender sender_;
  std::uint64_t last_number_ = 0;
  std::deque<Batch> unacknowledged_;
  std::deque<Batch> recent_;  ///< Acknowledged. In both queues, `uptime` is when the batch first went out.
  std::size_t recent_records_ = 0;
  bool keeps_recent_ = false;
  bool resend_due_ = false;
  std::size_t in_flight_ = 0;  ///< This many at the front are in flight; the others must be sent again.
  bool interrupted_ = false;
  Duration held_until_ = Duration::min();
};

/// A queue for a replay. It drops nothing: the reader waits while it is full().
class ReplaySendQueue final : public SendQueue {
 public:
  using SendQueue::SendQueue;

  void push(Batch batch) { waiting_.push_back(std::move(batch)); }
  bool full() const { return waiting_.size() >= kMaxInFlight; }

 private:
  bool has_waiting() const override { return !waiting_.empty(); }
  Batch take_waiting() override;

  std::deque<Batch> waiting_;
};

}  // namespace ratecount
