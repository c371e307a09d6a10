#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "schemas/batch.hpp"
#include "schemas/service_state.hpp"
#include "sniffer/batching/instant.hpp"
#include "sniffer/batching/sent_batches.hpp"

namespace ratecount::sniffer {

/// What one run of a sniffer puts on each of its batches.
struct Sender {
  std::uint64_t session = 0;
  std::uint32_t key_id = 0;
};

/// What the service last said of itself. It stays unknown if the broker does not let the sniffer read that.
enum class ServiceState : std::uint8_t { unknown, online, away };

/// Decides what goes to the broker next, and numbers batches as they first go out. Free of I/O and of clocks;
/// not thread-safe.
///
/// A broker acknowledges batches that it then drops, as when its queue for the service is full. So those of
/// the last kRecentTime are kept, and all while the service is away. They go out again when the service or
/// the connection returns, and the service counts each once.
class SendQueue {
 public:
  static constexpr std::size_t kDefaultBufferBytes = 1'500'000;
  /// A broker that has restarted may have forgotten the service's subscription, and would acknowledge
  /// batches that nobody gets. The service retries every 2 s, so this lets it return first.
  static constexpr Duration kHoldBack = std::chrono::seconds{5};
  /// Few, because the MQTT library keeps copies of their text.
  static constexpr std::size_t kMaxInFlight = 4;
  /// Longer than the 45 s that a broker may take to notice that the service's link is dead.
  static constexpr Duration kRecentTime = std::chrono::seconds{60};
  static constexpr std::size_t kMaxKeptBatches = 1000;
  /// Batches that go out again are this far apart, so that the sniffers together do not fill the broker's
  /// queue anew. They are closer if that would exceed kLongestCatchUp, for the service waits only so long.
  static constexpr Duration kCatchUpGap = std::chrono::milliseconds{50};
  static constexpr Duration kLongestCatchUp = std::chrono::seconds{10};

  SendQueue(Sender sender, std::size_t buffer_bytes) : sender_(sender), buffer_bytes_(buffer_bytes) {}
  virtual ~SendQueue() = default;

  /// The batch to send now, stamped with `now`: an earlier one again, or else a new one.
  std::optional<Batch> next(Instant now);
  /// Report the outcome of the oldest batch in flight. After one is lost, report all others in flight lost.
  void acknowledged();
  void lost();

  /// An attempt to connect failed, or the connection broke.
  void interrupted();
  void connected(Instant now);

  void service_left();
  /// The service said "online" at some time in the past.
  void service_is_online(Instant now);
  /// The service said "online" just now, so it may have missed batches.
  void service_returned(Instant now);
  ServiceState service() const { return service_; }

  /// Whether the broker has acknowledged everything.
  bool settled() const { return done() == sent_.size() && !resend_at_ && waiting() == 0; }
  /// Records that found no room while the service was away. Only the broker may still have them.
  std::uint64_t not_kept() const { return not_kept_; }
  std::size_t kept_bytes() const { return sent_.bytes(); }

 protected:
  /// Batches that have never gone out. They take their memory from the same buffer, and come first.
  virtual std::size_t waiting() const = 0;
  virtual std::size_t waiting_bytes() const { return 0; }
  /// Only called if some are waiting.
  virtual Batch take_waiting() = 0;
  /// Whether a waiting batch should go out although the service is away, when the last new one is that old.
  virtual bool sends_while_away(Duration since_last) const = 0;
  /// Called before anything is stamped with `now`.
  virtual void follow_clock(Instant /*now*/) {}

  /// Moves the times of every batch that may be sent again.
  void shift_sent(Duration step) { sent_.shift(step); }
  /// Forgets the acknowledged batches that are too old, or for which there is no room.
  void trim();
  std::uint64_t last_number() const { return last_number_; }
  /// The program is about to end, so nothing is spread out or put off any more.
  void hurry() { hurried_ = true; }

 private:
  std::size_t done() const { return cursor_ - in_flight_; }
  bool is_due(Duration now);
  bool take_new(Duration now);

  Sender sender_;
  std::size_t buffer_bytes_;
  std::uint64_t last_number_ = 0;
  std::optional<Duration> last_new_at_;

  SentBatches sent_;
  std::size_t cursor_ = 0;        ///< The position in sent_ of the next batch to go out.
  std::size_t in_flight_ = 0;     ///< This many before the cursor await their acknowledgement.
  std::size_t acknowledged_ = 0;  ///< This many at the front were acknowledged at least once.
  std::uint64_t not_kept_ = 0;

  ServiceState service_ = ServiceState::unknown;
  Duration keep_all_until_ = Duration::min();
  std::optional<Duration> resend_at_;
  std::size_t catch_up_left_ = 0;  ///< Batches that are still to be spread out.
  Duration catch_up_gap_{};
  Duration catch_up_next_{};
  bool hurried_ = false;
  bool interrupted_ = false;
  Duration held_until_ = Duration::min();
};

/// A queue for a replay. It drops nothing: the reader waits while it is full(), which it becomes if the
/// service is away and the replay is long.
class ReplaySendQueue final : public SendQueue {
 public:
  /// Half of the 1,000 messages that Mosquitto queues by default.
  static constexpr std::uint64_t kMostWhileAway = 500;

  using SendQueue::SendQueue;

  void push(Batch batch) { waiting_.push_back(std::move(batch)); }
  bool full() const { return waiting_.size() >= kMaxInFlight; }

 private:
  std::size_t waiting() const override { return waiting_.size(); }
  Batch take_waiting() override;
  bool sends_while_away(Duration /*since_last*/) const override { return last_number() < kMostWhileAway; }

  std::deque<Batch> waiting_;
};

}  // namespace ratecount::sniffer
