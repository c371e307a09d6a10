#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount {

/// From best to worst. A window has the worst status that applies.
enum class Status : std::uint8_t { ok, warming_up, partial, degraded, no_data };

constexpr std::string_view name_of(Status status) {
  constexpr std::string_view kNames[] = {"ok", "warming_up", "partial", "degraded", "no_data"};
  return kNames[static_cast<std::size_t>(status)];
}

/// How well an area knows its signal limit and its devices per person. From worst to best.
enum class CalibrationGrade : std::uint8_t { none, rough, good };

constexpr std::string_view name_of(CalibrationGrade grade) {
  constexpr std::string_view kNames[] = {"none", "rough", "good"};
  return kNames[static_cast<std::size_t>(grade)];
}

/// The most people that a head count, a camera or a table may give for one place.
inline constexpr double kMostPeople = 100'000;

constexpr bool is_possible_count(double people) { return people >= 0 && people <= kMostPeople; }

/// A reason not to take a count at its word. The values are stored, so a new one goes at the end.
enum class Doubt : std::uint8_t {
  part_missing,       ///< One of the area's sensors, or one of the group's areas.
  neighbour_missing,  ///< A sensor of an adjoining area, whose devices are then taken for this one's.
  records_lost,       ///< To a flood or to a missing batch.
  partial,            ///< Listening has only just begun, or a file has ended.
  uncalibrated,
  no_longer_fits,  ///< The latest head counts, or a camera, contradict the calibration.
  channels_moved,  ///< The sensors have left the channels that they were calibrated on.
  cut_short,       ///< Listening stopped before the window ended, so the count is from before an outage.
};

inline constexpr std::string_view kDoubtNames[] = {"part_missing",   "neighbour_missing", "records_lost",
                                                   "partial",        "uncalibrated",      "no_longer_fits",
                                                   "channels_moved", "cut_short"};

/// A set of doubts.
struct Doubts {
  std::uint8_t bits = 0;

  constexpr bool has(Doubt doubt) const { return (bits & bit_of(doubt)) != 0; }
  constexpr bool any() const { return bits != 0; }
  constexpr void add(Doubt doubt) { bits |= bit_of(doubt); }
  constexpr void add(Doubts others) { bits |= others.bits; }
  constexpr void remove(Doubt doubt) { bits &= static_cast<std::uint8_t>(~bit_of(doubt)); }
  bool operator==(const Doubts&) const = default;

 private:
  static constexpr std::uint8_t bit_of(Doubt doubt) {
    return static_cast<std::uint8_t>(1U << static_cast<unsigned>(doubt));
  }
};

/// What was counted in one window. The first seven fields are the public columns.
struct Count {
  double devices = 0;
  double devices_sd = 0;
  double people = 0;
  double people_low = 0;  ///< With people_high, the 95% interval.
  double people_high = 0;
  bool occupied = false;
  std::int64_t bursts = 0;
  double interval = 0;                 ///< Mean probing interval in seconds; 0 if unknown.
  double ratio = 1;                    ///< Devices per person.
  double ratio_error = 0;              ///< The ratio's relative standard error.
  std::optional<double> capacity_use;  ///< Percent, where a capacity is set.
  /// Litres per second, where rates are set. For a doubtful count it comes from the upper end of the range.
  std::optional<double> ventilation;
  double ventilation_low = 0;      ///< The same from the lower end.
  std::optional<double> capacity;  ///< The people at which capacity_use is 100.

  bool operator==(const Count&) const = default;
};

/// One window of an area or a group.
struct Result {
  Time time;  ///< The window's end.
  std::string area;
  Status status = Status::no_data;
  Duration window{};
  std::optional<Count> count;  ///< Absent exactly when the status is no_data.
  bool group = false;
  bool replay = false;  ///< Counted from a file, so its time says nothing about now.
  /// An area or a live sensor is missing, so there are at least `people_low` people. `people_high` allows for
  /// a full room, and `occupied` is true. A group's window may be reported again with more of its areas.
  bool lower_bound = false;
  CalibrationGrade calibration = CalibrationGrade::none;  ///< Of a group: that of its worst area.
  Doubts doubts;  ///< Those that the other fields do not show. doubts_of() in grade.hpp gives all.
  /// The devices at each signal limit, from which another calibration can work the people out again. Empty
  /// unless the area weighs several limits.
  std::vector<float> ladder;
  std::uint32_t counted_with = 0;  ///< With a ladder: a digest of the calibration that gave the people.

  bool operator==(const Result&) const = default;
};

}  // namespace ratecount
