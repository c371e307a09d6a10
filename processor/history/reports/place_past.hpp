#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string_view>
#include <vector>

#include "processor/history/store/places.hpp"
#include "processor/history/store/results.hpp"

namespace ratecount::history {

/// The stored past of one area or group, with all corrections. A place that is not stored has only gaps.
class PlacePast {
 public:
  /// `database` must outlive it.
  PlacePast(Database& database, std::string_view name);

  /// The quarter-hour that begins at `start`.
  Usage quarter(Time start);
  /// Visits in order the quarter-hours with data that begin within the span, until `visit` returns false.
  void each_quarter(Time from, Time to, const std::function<bool(Time start, const Usage&)>& visit);
  /// The start of the first quarter-hour with data from `time` on, and of the last that begins before it.
  std::optional<Time> first_from(Time time);
  std::optional<Time> last_before(Time time);

  /// The day that holds `time`, if it is stored. It is valid until the next call.
  const std::optional<Day>& day_of(Time time);
  /// The starts of the days that overlap the span, and that the place or any area of it has stored.
  std::vector<Time> days_with_its_areas(Time from, Time to);

  /// Null if the place is not stored.
  const Setup* setup_at(Time time) const { return history::setup_at(setups_, time); }
  std::optional<double> capacity_at(Time time) const;
  Database& database() const { return database_; }

  std::vector<Row> rows(Time from, Time to, std::int64_t most) {
    return rows_between(database_, place_, from, to, most);
  }
  std::optional<Row> row_until(Time time) { return last_row(database_, place_, time); }

 private:
  void correct_group(Day& day);

  Database& database_;
  PlaceId place_;
  std::vector<Setup> setups_;
  bool has_corrected_areas_ = false;
  std::map<Time, std::optional<Day>> days_;  ///< Those read lately.
};

}  // namespace ratecount::history
