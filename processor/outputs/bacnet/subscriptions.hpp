#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "processor/outputs/bacnet/counters.hpp"
#include "processor/outputs/bacnet/framing.hpp"
#include "processor/outputs/bacnet/kept_subscription.hpp"
#include "processor/outputs/bacnet/points.hpp"

namespace ratecount::outputs::bacnet {

/// How long a confirmed notification waits for its answer, and how often it is then repeated.
inline constexpr std::chrono::milliseconds kApduTimeout{3000};
inline constexpr int kApduRetries = 3;

struct CovRequest {
  std::uint32_t process = 0;  ///< The subscriber's own number for it.
  ObjectId object;
  std::optional<bool> confirmed;  ///< Nothing cancels the subscription.
  Duration lifetime{};            ///< 0 for endless.
};

/// Subscriptions to changes of value. `now` is from any clock that is never set.
class CovSubscriptions {
 public:
  /// Beyond this, the stalest subscription gives way to a new one.
  static constexpr std::size_t kMaxSubscriptions = 4096;
  /// Controllers have small buffers, so each has at most this many notifications to confirm at once.
  static constexpr std::size_t kMaxWaiting = 32;
  /// And it hears of at most this many changes in one period. The latest values follow in the next.
  static constexpr std::size_t kBurst = 100;
  static constexpr std::chrono::milliseconds kBurstPeriod{200};
  /// A value that was never confirmed is sent again after this pause.
  static constexpr std::chrono::minutes kPauseAfterSilence{1};
  /// A subscription ends when its notifications have gone unconfirmed for this long.
  static constexpr std::chrono::hours kLongestSilence{1};

  /// The table and the counters must outlive it.
  CovSubscriptions(ObjectId device, const PointTable& table, BacnetCounters& counters)
      : device_(device), table_(table), counters_(counters) {}

  /// Starts, renews or cancels a subscription. notify() then sends the first value.
  std::optional<ServiceError> apply(const BacnetPeer& peer, const CovRequest& request, Duration now);

  /// Takes any answer to a notification, a refusal too.
  void confirm(const BacnetPeer& peer, std::uint8_t invoke_id, Duration now);

  /// Adds the notifications that are due, and ends the subscriptions that have run out.
  void notify(Duration now, std::vector<Datagram>& out);
  /// The same for one subscriber.
  void notify(const BacnetPeer& peer, Duration now, std::vector<Datagram>& out);
  /// Adds a notification for every changed value, whatever is still unconfirmed, and ends all subscriptions.
  void close(Duration now, std::vector<Datagram>& out);

  std::vector<KeptSubscription> kept(Duration now) const;
  /// Takes up a subscription of an earlier run, unless it has run out or its point is gone. notify() then
  /// sends its value.
  void restore(const KeptSubscription& kept, Duration now);
  /// Grows whenever kept() has to be stored again. Of a subscription's like renewals, only the first counts.
  std::uint64_t revision() const { return revision_; }

  std::size_t size() const { return size_; }
  /// Empty unless all subscriptions are taken.
  std::string problem() const;
  /// Grows with each request and confirmation that it takes, after which a notification may be due.
  std::uint64_t changes() const { return changes_; }
  /// Writes the device's list of active subscriptions, but stops once it is too long to send.
  void write_list(Duration now, PduWriter& out) const;

 private:
  struct Unconfirmed {
    std::uint8_t invoke_id = 0;
    Duration deadline{};
    int retries_left = kApduRetries;
    Datagram datagram;
  };

  struct Subscription {
    const BacnetPoint* point = nullptr;
    bool confirmed = false;
    Duration lifetime{};  ///< 0 for endless.
    Duration requested{};
    Duration heard{};  ///< The latest request or confirmation.
    bool being_renewed = false;
    bool awaits_first_value = false;  ///< That answers a request, so it is not paced.
    std::optional<PointValue> sent;
    std::optional<Unconfirmed> waiting;
    std::optional<Duration> silent_since;
    std::optional<Duration> paused_until;

    bool has_ended(Duration now) const;
    bool has_news() const;
    std::uint32_t seconds_left(Duration now) const;
  };

  struct Subscriber {
    std::map<std::pair<ObjectId, std::uint32_t>, Subscription> subscriptions;  ///< By object and process.
    std::uint8_t last_invoke_id = 0;
    Duration burst_start{};
    std::size_t burst = 0;  ///< Changes sent since then.
  };

  /// Replaces the one with the same subscriber, object and process.
  void add(const BacnetPeer& peer, std::uint32_t process, Subscription subscription);
  void remove_stalest();
  void notify(const BacnetPeer& peer, Subscriber& subscriber, Duration now, std::vector<Datagram>& out);
  void repeat(Subscription& subscription, Duration now, std::vector<Datagram>& out);
  Datagram notification(const BacnetPeer& peer, std::uint32_t process, const Subscription& subscription,
                        std::uint8_t invoke_id, Duration now);

  ObjectId device_;
  const PointTable& table_;
  BacnetCounters& counters_;
  std::map<BacnetPeer, Subscriber> subscribers_;
  std::size_t size_ = 0;
  std::uint64_t changes_ = 0;
  std::uint64_t revision_ = 0;
};

}  // namespace ratecount::outputs::bacnet
