#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "processor/outputs/alerts/diagnosis.hpp"

namespace ratecount::outputs {

/// The news that an alert has begun, or has ended.
struct Notice {
  std::uint64_t number = 0;  ///< Rises from one to the next.
  Alert alert;
  std::set<std::string> waiting_for;  ///< The receivers that have not taken it yet.
};

/// What must outlast a restart.
struct AlertRecords {
  struct Watched {
    Alert alert;                 ///< Its id is 0 until it is raised.
    Duration lasted{};           ///< Until then: the time that it was wrong, less the time that it was not.
    Duration fine_for{};         ///< After that: the time since it was last wrong.
    std::set<std::string> told;  ///< The receivers that its beginning was queued for.
  };

  std::uint64_t last_id = 0;
  std::uint64_t last_notice = 0;
  std::map<AlertSubject, Watched> watched;
  std::deque<Alert> past;  ///< Newest first.
  std::deque<Notice> outbox;
};

/// Decides when a fault becomes an alert, when that is over, and who has yet to hear of either. It does no
/// I/O and reads no clock. Only time in which it was watching counts, so neither a stop nor a step of the
/// clock raises or ends anything.
class AlertBook {
 public:
  static constexpr std::size_t kMostWaiting = 5000;
  static constexpr std::size_t kMostPast = 100;

  /// A fault must last for `after`. Ended alerts are listed for `remembered`.
  AlertBook(Duration after, Duration remembered, AlertRecords records = {});

  /// How often to call review().
  Duration period() const;
  /// Returns the alerts that have just begun or ended. Notices for a receiver that is not listed are dropped.
  std::vector<Alert> review(const Diagnosis& diagnosis, std::span<const ReceiverStatus> receivers, Time now);
  void add_test(std::span<const ReceiverStatus> receivers, Time now);

  /// The oldest notices that a receiver has not taken.
  std::vector<Notice> waiting(const std::string& receiver, std::size_t most) const;
  std::size_t count_waiting(const std::string& receiver) const;
  /// Says that the receiver is done with the notices up to this number.
  void settle(const std::string& receiver, std::uint64_t number);

  AlertList list() const;
  const AlertRecords& records() const { return records_; }
  /// Rises whenever the records should be saved.
  std::uint64_t revision() const { return revision_; }
  /// Notices that were pushed out of the full outbox.
  std::uint64_t dropped() const { return dropped_; }

 private:
  using Watched = AlertRecords::Watched;

  /// Returns whether it has just been raised.
  bool note_fault(Watched& watched, Duration step);
  /// Returns whether it needs no more watching.
  bool note_relief(Watched& watched, Duration step) const;
  void tell_of(Watched& watched, std::span<const ReceiverStatus> receivers);
  Alert end(Watched& watched, AlertEnding ending, Time now);
  void queue(const Alert& alert, std::set<std::string> receivers);
  void tidy(std::span<const ReceiverStatus> receivers, Time now);

  Duration after_;
  Duration remembered_;
  AlertRecords records_;
  std::optional<Time> reviewed_;
  Duration running_for_{};
  std::uint64_t revision_ = 0;
  std::uint64_t dropped_ = 0;
};

}  // namespace ratecount::outputs
