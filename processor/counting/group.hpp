#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/count_sum.hpp"
#include "processor/counting/result.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Sums its areas' results window by window. A window that lacks an area is reported as a lower bound, and
/// reported again when that area's backlog arrives. `now` is always Now::listened.
class Group {
 public:
  struct Sum {
    Result result;
    std::vector<std::string> missing;  ///< The areas that its count lacks.
  };

  /// `settings` must outlive the group.
  Group(const GroupSettings& settings, const std::vector<AreaSettings>& areas);

  /// Takes a result of one of its areas.
  void add(const Result& result, Duration now, std::vector<Sum>& sums);
  /// Stops waiting for missing areas in the windows that have waited since before `time`.
  void stop_waiting(Duration time, std::vector<Sum>& sums);
  /// Accepts no more results for the windows that end before `time`.
  void close_before(Time time, std::vector<Sum>& sums);
  /// Forgets the windows after `time`, so that they can be counted again.
  void forget_after(Time time);

  /// Whether any of its areas has given a result for the window that ends at `end`, and it has not forgotten.
  bool has(Time end) const { return counted_.reaches(end) || open_.contains(end); }
  /// The end of the latest window that it knows of.
  Time newest() const;
  const GroupSettings& settings() const { return *settings_; }
  std::optional<double> capacity() const { return capacity_; }

 private:
  friend struct Stored<Group>;

  struct Window {
    Duration begun{};                     ///< When the first of `areas` came.
    std::map<std::string, Result> areas;  ///< Those that are not in the sum yet.
    std::optional<CountSum> sum;          ///< Nothing until the window has been reported with a count.
    std::vector<std::string> missing;     ///< The areas that the sum lacks.
    Duration length{};
    Status status = Status::ok;  ///< This and the next two are the worst of the areas in the sum.
    Doubts doubts;
    bool lower_bound = false;
  };

  using Windows = std::map<Time, Window>;  ///< By their ends.

  /// Appends the window's sum to `sums` if any area's result is waiting in it. Returns the next window.
  Windows::iterator give(Windows::iterator window, std::vector<Sum>& sums);
  /// Like give(), and then accepts no more results for this window.
  void close(Windows::iterator window, std::vector<Sum>& sums);

  const GroupSettings* settings_;
  Duration step_{};
  std::optional<double> capacity_;
  Windows open_;
  Spans counted_;  ///< The last steps of the windows that are closed.
};

}  // namespace ratecount::counting
