#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/counting/people.hpp"
#include "processor/counting/result.hpp"

namespace ratecount {

/// The people that someone counted in an area at one moment.
struct SpotCount {
  std::uint64_t id = 0;  ///< Chosen by the caller, and unique within the site.
  Time time;
  double people = 0;

  bool operator==(const SpotCount&) const = default;
};

/// How a head count reaches a site.
struct HeadCountDelivery {
  std::optional<Time> arrival;  ///< The service's time then, which may be later than its last tick.
  bool in_bulk = false;         ///< Nobody waits for its effect, so the area may fit it at the next tick.
};

/// What became of a head count that was given to a site.
enum class HeadCountOutcome : std::uint8_t {
  accepted,
  unknown_area,  ///< Also for a group.
  bad_number,    ///< See is_possible_count().
  duplicate,     ///< The area already has this id, or this number at this time.
  too_old,       ///< More than kOldestHeadCount before the area's newest row.
  in_future,
  no_data,  ///< No sensor of the area was listening at that time.
};

inline constexpr Duration kOldestHeadCount = std::chrono::hours{24};

constexpr std::string_view name_of(HeadCountOutcome outcome) {
  constexpr std::string_view kNames[] = {"accepted", "unknown_area", "bad_number", "duplicate",
                                         "too_old",  "in_future",    "no_data"};
  return kNames[static_cast<std::size_t>(outcome)];
}

/// The cause and the remedy, in whole sentences for the person who counted.
std::string_view explain(HeadCountOutcome outcome);

/// A best guess with its 95% interval.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;

  bool operator==(const Estimate&) const = default;
};

/// A head count that an area has accepted.
struct ScoredHeadCount {
  SpotCount count;
  /// The people estimated for that moment before this count was known; absent if nothing had been heard yet.
  std::optional<Estimate> before;
  /// True until the 15 minutes around the count, with which it is compared, are over. Meanwhile the part that
  /// has passed is used.
  bool waiting = false;
  /// False if the other counts contradict it, as with a typing error. It then has little or no effect.
  bool fits = true;
  /// Whether the area learns from it. It does not if nothing was heard then, or if later counts replaced it.
  bool used = false;
  /// A sensor was missing at that time. The count is kept, but it is neither scored nor learnt from.
  bool sensor_missing = false;

  bool operator==(const ScoredHeadCount&) const = default;
};

/// A head count for storing apart from the site's working state.
struct KeptHeadCount {
  SpotCount count;
  std::optional<Estimate> before;
  std::string state;  ///< All of it, with the devices around it, for Site::restore_head_counts().
};

/// What head counts say about a span of an area's past.
struct PastCalibration {
  Calibration calibration;
  double occupied_on = 0;  ///< The people from which the area is occupied under it.
  Time from;               ///< The last move of a sensor, or other change that set earlier counts aside.
  Time until = Time::max();
};

/// What has changed in an area's learning.
struct Lesson {
  std::string area;
  std::vector<KeptHeadCount> head_counts;  ///< The new and the changed ones, in order of time.
  /// Nothing if the area does not learn. While its calibration no longer fits, this is for the time before
  /// the change, since the first counts after one were fitted with the earlier ones until it was noticed.
  std::optional<PastCalibration> past;
};

/// How the estimates made before each head count compare with the counts.
struct MeasuredAccuracy {
  std::size_t counts = 0;        ///< Those that have an estimate.
  std::size_t within_range = 0;  ///< Those that lay inside its interval.
  double mean_error = 0;         ///< The mean absolute difference, in people.
  std::optional<double> nrmse;   ///< Over the counts of one person or more.

  bool operator==(const MeasuredAccuracy&) const = default;
};

/// Which kind of head count would improve an area's calibration most.
enum class NextCount : std::uint8_t { busy, empty, any };

constexpr std::string_view name_of(NextCount next) {
  constexpr std::string_view kNames[] = {"busy", "empty", "any"};
  return kNames[static_cast<std::size_t>(next)];
}

/// A lasting shift of an area's signals, as when a sensor was moved.
struct Move {
  Time time;
  double shift = 0;  ///< dB

  bool operator==(const Move&) const = default;
};

/// What an area has worked out without head counts, from the devices that stay.
struct OwnFindings {
  bool known = false;           ///< Whether enough devices have stayed.
  std::optional<double> limit;  ///< dBm. Absent where the usual limit is as good a guess.
  std::optional<Move> move;

  bool operator==(const OwnFindings&) const = default;
};

/// What an area knows about turning its devices into people.
struct LearningSummary {
  bool learns = false;  ///< If not, head counts are only scored, and `ratio` is the one in use.
  CalibrationGrade calibration = CalibrationGrade::none;
  std::size_t head_counts = 0;
  std::optional<Estimate> limit;  ///< dBm. Absent where the configuration sets the boundary.
  Estimate ratio;                 ///< Devices per person.
  /// The people in the newest window, recomputed with the current calibration, so that a new head count shows
  /// its effect at once. Absent if that window lacked a sensor.
  std::optional<Estimate> people;
  MeasuredAccuracy accuracy;  ///< Of the latest 20 counts.
  NextCount next = NextCount::busy;
  /// A sensor was moved, added or replaced, or the latest counts contradict the earlier ones.
  bool no_longer_fits = false;
  /// Most of the devices that the area's sensors hear are passing by.
  bool passing_traffic = false;
  std::size_t head_counts_used = 0;
  /// The devices that are heard while the area is empty, and are not counted as people.
  double background = 0;
  OwnFindings own;
  bool camera_stuck = false;  ///< The area's own camera holds a count that cannot be true.

  bool operator==(const LearningSummary&) const = default;
};

}  // namespace ratecount
