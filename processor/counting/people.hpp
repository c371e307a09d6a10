#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "processor/counting/result.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

/// The part of the variance of a count of n people that a longer window does not reduce, in people squared:
/// constant + linear * n + quadratic * n^2.
struct Spread {
  double constant = 0;   ///< Neighbours and passers-by.
  double linear = 0;     ///< Each person carries more or fewer devices than the mean.
  double quadratic = 0;  ///< A whole group differs from the usual one.

  constexpr double variance(double people) const { return constant + (linear + quadratic * people) * people; }
};

/// An area that does not know its signal limit counts at each of 21 limits, from -95 to -35 dBm. That series
/// is called the ladder, and each limit a rung.
inline constexpr std::size_t kRungs = 21;
inline constexpr double kRungSpacing = 3;  ///< dB

constexpr double limit_of_rung(std::size_t rung) { return -95 + kRungSpacing * static_cast<double>(rung); }

/// How likely one rung's limit is to be the area's edge, and the ratio if it is.
struct LimitWeight {
  double weight = 0;  ///< The rungs' weights add up to 1.
  double ratio = 1;
  double ratio_error = 0;
  double background = 0;  ///< The devices that are heard while the area is empty.

  /// The devices beyond the background, as people.
  constexpr double people(double devices) const {
    return devices > background ? (devices - background) / ratio : 0;
  }

  bool operator==(const LimitWeight&) const = default;
};

/// How devices become people at one place.
struct Calibration {
  double ratio = 1;        ///< Devices per person.
  double ratio_error = 0;  ///< The ratio's relative standard error.
  Spread spread;           ///< Zero in the paper's error model.
  /// For each frequency in MHz, its largest share of the bursts during calibration; empty if unknown.
  std::map<std::uint16_t, double> channels;
  /// Empty, or one for each rung. People then follow from these, and `ratio` is that of the likeliest limit.
  std::vector<LimitWeight> limits;
  std::optional<double> occupied_on;  ///< The threshold that the head counts suggest.
  bool measured = false;              ///< The ratio is more than the default guess.
  bool doubtful = false;              ///< There is evidence against it.
  double background = 0;              ///< The devices that are heard while the area is empty.
};

/// People carry about one device each. A ratio beyond these bounds points to a wrong boundary.
inline constexpr double kLeastPlausibleRatio = 0.4;
inline constexpr double kMostPlausibleRatio = 2.5;

constexpr bool is_plausible_ratio(double ratio) {
  return ratio >= kLeastPlausibleRatio && ratio <= kMostPlausibleRatio;
}

/// The largest ratio_error of a calibration that is called good.
inline constexpr double kGoodRatioError = 0.2;

CalibrationGrade grade_of(const Calibration& calibration);

/// What the default estimator assumes until a place is calibrated.
inline constexpr double kUncalibratedRatioError = 0.25;
inline constexpr Spread kTypicalSpread{.constant = 0.25, .linear = 1, .quadratic = 0.01};

struct OccupiedSettings {
  double on = 0.75;  ///< People at or above which an area becomes occupied.
  double off = 0.4;  ///< People below which it becomes vacant, after the hold.
  Duration hold = std::chrono::minutes{3};
  bool configured = false;  ///< Head counts must not change the thresholds.
};

/// Raises the thresholds so that the area becomes occupied at `on`; it never lowers them.
OccupiedSettings with_occupied_on(OccupiedSettings settings, double on);
/// The thresholds that hold under a calibration.
OccupiedSettings occupied_under(const OccupiedSettings& settings, const Calibration& calibration);

/// The half-width of a 95% interval, in standard deviations.
inline constexpr double kDeviationsFor95 = 1.959964;

/// Fills in people, their interval and the ratio from the count's devices and devices_sd.
void add_people(Count& count, const Calibration& calibration);

/// The hysteresis behind the `occupied` column.
class Occupancy {
 public:
  bool update(Time time, const Count& count, const OccupiedSettings& settings);

 private:
  friend struct Stored<Occupancy>;

  bool occupied_ = false;
  std::optional<Time> low_since_;
};

}  // namespace ratecount
