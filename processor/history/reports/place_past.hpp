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

  std::optional<double> capacity_at(Time time) const;

  std::vector<Row> rows(Time from, Time to, std::int64_t most) {
    return rows_between(database_, place_, from, to, most);
  }
  std::optional<Row> row_until(Time time) { return last_row(database_, place_, time); }

 private:
  const std::optional<Day>& day_of(Time time);
  void correct_group(Day& day);

  Database& database_;
  PlaceId place_;
  std::vector<Setup> setups_;
  bool has_corrected_areas_ = false;
  std::map<Time, std::optional<Day>> days_;  ///< Those read lately.
};

}  // namespace ratecount::history
