#include "processor/counting/people.hpp"

#include <algorithm>
#include <cmath>

namespace ratecount {

CalibrationGrade grade_of(const Calibration& calibration) {
  // A program that sets only the ratio has calibrated too.
  if (!calibration.measured && calibration.ratio == 1) return CalibrationGrade::none;
  return calibration.ratio_error <= kGoodRatioError && !calibration.doubtful ? CalibrationGrade::good
                                                                             : CalibrationGrade::rough;
}

OccupiedSettings with_occupied_on(OccupiedSettings settings, double on) {
  if (on <= settings.on) return settings;
  settings.on = on;
  settings.off = 0.75 * on;
  return settings;
}

OccupiedSettings occupied_under(const OccupiedSettings& settings, const Calibration& calibration) {
  if (settings.configured || !calibration.occupied_on) return settings;
  return with_occupied_on(settings, *calibration.occupied_on);
}

void add_people(Count& count, const Calibration& calibration) {
  count.ratio = calibration.ratio;
  count.ratio_error = calibration.ratio_error;
  count.people = std::max(0.0, count.devices - calibration.background) / calibration.ratio;
  const double from_devices = count.devices_sd / calibration.ratio;
  const double from_ratio = count.people * calibration.ratio_error;
  const double variance =
      from_devices * from_devices + from_ratio * from_ratio +
      calibration.spread.variance(count.people + calibration.background / calibration.ratio);
  const double margin = kDeviationsFor95 * std::sqrt(variance);
  count.people_low = std::max(0.0, count.people - margin);
  count.people_high = count.people + margin;
}

bool Occupancy::update(Time time, const Count& count, const OccupiedSettings& settings) {
  if (count.people >= settings.on) occupied_ = true;
  if (!occupied_ || count.people >= settings.off) {
    low_since_.reset();
    return occupied_;
  }
  if (!low_since_) low_since_ = time;
  if (time - *low_since_ >= settings.hold) occupied_ = false;
  return occupied_;
}

}  // namespace ratecount
