#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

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
  std::optional<double> ventilation;   ///< Litres per second, where rates are set.

  bool operator==(const Count&) const = default;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(devices, devices_sd, people, people_low, people_high, occupied, bursts, interval, ratio,
            ratio_error, capacity_use, ventilation);
  }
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
  /// Of a replay: its area, or an area of its group, also has live sensors.
  bool beside_live = false;
  /// Of a group: an area is missing, so there are at least this many people. `people_high` allows for the
  /// missing area being full, and `occupied` is true. The window may be reported again with more of its
  /// areas.
  bool lower_bound = false;
  CalibrationGrade calibration = CalibrationGrade::none;  ///< Of a group: that of its worst area.

  bool operator==(const Result&) const = default;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(time, area, status, window, count, group, replay);
  }
};

}  // namespace ratecount
