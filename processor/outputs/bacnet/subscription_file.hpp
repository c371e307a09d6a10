#pragma once

#include <cstdint>
#include <filesystem>
#include <future>
#include <optional>
#include <string>
#include <system_error>
#include <vector>

#include "processor/outputs/bacnet/subscription_format.hpp"
#include "processor/outputs/bacnet/subscriptions.hpp"

namespace ratecount::outputs::bacnet {

/// Throws UserError if a newer RateCount has stored subscriptions in the folder. Changes nothing.
void refuse_newer_subscriptions(const std::filesystem::path& state_dir);

/// Keeps a device's subscriptions in a file of the state folder. Use it on one thread; another one writes.
class SubscriptionFile {
 public:
  /// Changes are written at once. To spare an SD card, only one write follows in each kPause after this many.
  static constexpr int kQuickWrites = 20;
  static constexpr std::chrono::seconds kPause{10};
  /// Requests that come in a row share a write.
  static constexpr std::chrono::milliseconds kShortestPause{150};

  explicit SubscriptionFile(const std::filesystem::path& state_dir);

  /// What an earlier run has left. Throws UserError if the file cannot be opened, or is of a newer format.
  std::vector<KeptSubscription> load(ClockReadings now);
  /// Begins to write what has changed, and never waits. Call it several times a second.
  void follow(const CovSubscriptions& subscriptions, ClockReadings now);
  /// Writes the exact lifetimes, and waits for the disk. No request may be taken afterwards.
  void close(const CovSubscriptions& subscriptions, ClockReadings now);

  /// Whether the file holds all that follow() has seen of these subscriptions.
  bool holds(const CovSubscriptions& subscriptions) const { return saved_ == subscriptions.revision(); }
  /// Whether load() found the file damaged.
  bool was_damaged() const { return was_damaged_; }
  /// Empty unless the latest write failed.
  const std::string& problem() const { return problem_; }

 private:
  void settle(std::error_code error);

  std::filesystem::path path_;
  std::optional<std::uint64_t> saved_ = 0;  ///< The revision in the file; nothing if that is damaged.
  std::uint64_t being_saved_ = 0;
  Duration next_write_{};
  Duration paid_off_{};  ///< When the writes so far will have had a pause each.
  bool was_damaged_ = false;
  std::string problem_;
  std::future<std::error_code> writing_;
};

}  // namespace ratecount::outputs::bacnet
