#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/count_sum.hpp"
#include "processor/counting/counted_windows.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

/// Sums its areas' results window by window. A window that lacks an area is reported as a lower bound, and
/// reported again when that area's backlog arrives. `now` is always Now::listened.
class Group {
 public:
  /// How many people a missing area without a capacity may hold, unless it has been seen to hold more.
  static constexpr double kAssumedCapacity = 100;

  /// `settings` must outlive the group.
  Group(const GroupSettings& settings, const std::vector<AreaSettings>& areas);

  /// Takes a result of one of its areas.
  void add(const Result& result, Duration now, std::vector<Result>& sums);
  /// Stops waiting for missing areas in the live or the replayed windows that have waited since before
  /// `time`, and appends their results to `sums`.
  void stop_waiting(Duration time, bool replay, std::vector<Result>& sums);
  /// Forgets the live windows after `time`, so that they can be counted again.
  void forget_after(Time time);
  /// The end of the latest live window that it knows of.
  Time newest() const;

  const GroupSettings& settings() const { return *settings_; }

 private:
  friend struct Stored<Group>;

  struct Window {
    Duration begun{};                     ///< When the first of `areas` came.
    std::map<std::string, Result> areas;  ///< Those that are not in the sum yet.
    std::optional<CountSum> sum;          ///< Nothing until the window has been reported with a count.
    std::vector<std::string> missing;     ///< The areas that the sum lacks.
    Duration length{};
    Status status = Status::ok;  ///< The worst of the areas in the sum.
  };

  using Windows = std::map<std::pair<bool, Time>, Window>;  ///< By Result::replay and end.

  /// Whether the window is closed to further live results, or with `replay` to further replayed ones.
  bool is_taken(Time end, bool replay) const;
  /// Appends the window's sum to `sums` if any area's result is waiting in it. Returns the next window.
  Windows::iterator give(Windows::iterator window, std::vector<Result>& sums);
  /// Like give(), and then accepts no more results for this window.
  void close(Windows::iterator window, std::vector<Result>& sums);
  void allow_for_missing(const std::vector<std::string>& missing, Result& sum) const;

  const GroupSettings* settings_;
  Duration step_{};
  std::optional<double> capacity_;
  std::map<std::string, double> area_capacities_;
  Windows open_;
  CountedWindows counted_;
  std::map<std::string, double> peaks_;  ///< The highest people_high of each area.
};

}  // namespace ratecount
