#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "processor/counting/result.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount {

/// The variance of a count of n people that no window averages away, in people squared:
/// constant + linear * n + quadratic * n^2.
struct Spread {
  double constant = 0;   ///< Neighbours and passers-by.
  double linear = 0;     ///< Each person carries more or fewer devices than the mean.
  double quadratic = 0;  ///< A whole group differs from the usual one.

  constexpr double variance(double people) const { return constant + (linear + quadratic * people) * people; }
};

/// How devices become people at one place.
struct Calibration {
  double ratio = 1;        ///< Devices per person.
  double ratio_error = 0;  ///< The ratio's relative standard error.
  Spread spread;           ///< Zero in the paper's error model.
  /// The most that each frequency, in MHz, had of the bursts when this was measured; empty if unknown.
  std::map<std::uint16_t, double> channels;
};

/// What the default estimator assumes until a place is calibrated.
inline constexpr double kUncalibratedRatioError = 0.25;
inline constexpr Spread kTypicalSpread{.constant = 0.25, .linear = 1, .quadratic = 0.01};

struct OccupiedSettings {
  double on = 0.75;  ///< People at or above which an area becomes occupied.
  double off = 0.4;  ///< People below which it becomes vacant, after the hold.
  Duration hold = std::chrono::minutes{3};
};

/// The half-width of a 95% interval, in standard deviations.
inline constexpr double kDeviationsFor95 = 1.959964;

/// Fills in people, their interval and the ratio from the count's devices and devices_sd.
void add_people(Count& count, const Calibration& calibration);

/// The hysteresis behind the `occupied` column.
class Occupancy {
 public:
  bool update(Time time, const Count& count, const OccupiedSettings& settings);

  template <class Archive>
  void serialize(Archive& archive) {
    archive(occupied_, low_since_);
  }

 private:
  friend struct Stored<Occupancy>;

  bool occupied_ = false;
  std::optional<Time> low_since_;
};

}  // namespace ratecount
