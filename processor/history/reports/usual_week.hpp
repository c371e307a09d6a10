#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "processor/history/reports/place_past.hpp"
#include "processor/history/reports/time_zone.hpp"

namespace ratecount::history {

/// With data from fewer weeks than this, nothing is called usual.
inline constexpr std::size_t kLeastUsualWeeks = 3;

/// The mean people at one local weekday and time, over the weeks that have data for it.
struct Usual {
  std::size_t weeks = 0;  ///< With none, the other fields mean nothing.
  double median = 0;
  /// The lowest and highest week. From six weeks on, the one lowest and the one highest are left out, so that
  /// a holiday or an event does not widen the range.
  double low = 0;
  double high = 0;
  CalibrationGrade calibration = CalibrationGrade::good;  ///< The worst of those weeks.

  bool known() const { return weeks >= kLeastUsualWeeks; }
};

/// One date, and the eight weeks before it. Quarters are numbered by the local clock, from 00:00. An hour
/// that daylight saving repeats is averaged, and one that it skips is a gap.
struct UsualWeek {
  LocalDate date;
  std::array<std::optional<double>, kQuartersPerDay> people;   ///< On that date.
  std::array<std::array<Usual, kQuartersPerDay>, 7> weekdays;  ///< From Monday.
};

/// The date is today. If all data is older than eight weeks, as from an old capture, it is the last with
/// data.
UsualWeek usual_week(PlacePast& past, const TimeZone& zone, Time now);

enum class Busyness : std::uint8_t { unknown, quieter, usual, busier };

constexpr std::string_view name_of(Busyness busyness) {
  constexpr std::string_view kNames[] = {"unknown", "quieter", "usual", "busier"};
  return kNames[static_cast<std::size_t>(busyness)];
}

struct UsualComparison {
  /// Busier or quieter takes a count outside the range by more than one person, a tenth, and the count's
  /// standard deviation. A count that may be too low is never quieter, and one that may be too high never
  /// busier.
  Busyness busyness = Busyness::unknown;
  /// For the result's time. The range spans the two nearest quarters, so that a room which fills at the same
  /// time every week is not unusual while it fills.
  Usual usual;
};

/// Compares a place's present result with the same weekday and time of the eight weeks before.
UsualComparison compare_with_usual(PlacePast& past, const TimeZone& zone, const Result& present);

}  // namespace ratecount::history
