#include "processor/history/correction.hpp"

#include <algorithm>

#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::history {
namespace {

/// Only the quarter's mean can be worked out again. Its peak and its mean while occupied keep their
/// proportion.
Usage with_mean(Usage quarter, const Estimate& people, CalibrationGrade calibration) {
  const double factor = quarter.people > 0 ? people.value / quarter.people : 0;
  // A mean near 0 gives a wild factor.
  const double most = std::max({people.value, people.high, quarter.peak});
  quarter.peak = std::clamp(factor * quarter.peak, people.value, most);
  quarter.occupied_people = std::clamp(factor * quarter.occupied_people, people.value, quarter.peak);
  quarter.people = people.value;
  quarter.people_low = people.low;
  quarter.people_high = people.high;
  quarter.calibration = calibration;
  quarter.doubts.remove(Doubt::uncalibrated);
  quarter.doubts.remove(Doubt::no_longer_fits);
  if (calibration == CalibrationGrade::none) quarter.doubts.add(Doubt::uncalibrated);
  quarter.corrected = true;
  return quarter;
}

}  // namespace

Usage corrected(const CountedQuarter& quarter, const Correction& correction) {
  const Calibration& calibration = correction.calibration;
  const bool both_uncalibrated = !calibration.measured && quarter.usage.calibration == CalibrationGrade::none;
  if (both_uncalibrated || quarter.counted_with == counting::fingerprint_of(calibration))
    return quarter.usage;
  Usage usage = with_mean(quarter.usage, counting::weighted_people(calibration, quarter.devices),
                          grade_of(calibration));
  usage.devices = quarter.devices[counting::rung_of_devices(calibration)];
  if (usage.occupied_seconds <= 0) usage.occupied_seconds = usage.seconds;
  if (usage.occupied_people < correction.occupied_on) usage.occupied_seconds = usage.occupied_people = 0;
  return usage;
}

Usage corrected(const Usage& group, std::span<const Usage> areas) {
  if (std::ranges::none_of(areas, &Usage::corrected) ||
      !std::ranges::all_of(areas, [](const Usage& area) { return area.seconds > 0; })) {
    return group;
  }
  Estimate people;
  double devices = 0;
  double occupied_seconds = 0;
  CalibrationGrade calibration = CalibrationGrade::good;
  for (const Usage& area : areas) {
    // Areas that are corrected alike err alike, so their ranges add up in full.
    people = {people.value + area.people, people.low + area.people_low, people.high + area.people_high};
    devices += area.devices;
    occupied_seconds = std::max(occupied_seconds, area.occupied_seconds);
    calibration = std::min(calibration, area.calibration);
  }
  Usage usage = with_mean(group, people, calibration);
  usage.devices = devices;
  usage.occupied_seconds = std::min(occupied_seconds, usage.seconds);
  return usage;
}

}  // namespace ratecount::history
