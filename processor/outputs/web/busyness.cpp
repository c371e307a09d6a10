#include "processor/outputs/web/busyness.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "processor/counting/grade.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::size_t kQuartersPerHour = 4;
/// So that the noise of a place that is always empty is not blown up into a curve, or called busy.
constexpr double kLeastUsualPeak = 4;

/// The mean of the hour's quarters that have enough weeks.
std::optional<double> usual_in_hour(std::span<const history::Usual> day, std::size_t hour) {
  double sum = 0;
  int known = 0;
  for (const history::Usual& quarter : day.subspan(hour * kQuartersPerHour, kQuartersPerHour)) {
    if (!quarter.known()) continue;
    sum += quarter.median;
    ++known;
  }
  return known > 0 ? std::optional(sum / known) : std::nullopt;
}

}  // namespace

std::optional<UsualCurve> usual_curve(const history::UsualWeek& week, history::LocalDate today) {
  if (week.date != today) return std::nullopt;
  UsualCurve curve;
  double peak = kLeastUsualPeak;
  bool calibrated = true;
  for (const auto& day : week.weekdays) {
    for (std::size_t hour = 0; hour < curve.hours.size(); ++hour)
      peak = std::max(peak, usual_in_hour(day, hour).value_or(0));
    calibrated = calibrated && std::ranges::none_of(day, [](const history::Usual& quarter) {
                   return quarter.known() && quarter.calibration == CalibrationGrade::none;
                 });
  }
  if (calibrated) curve.peak = peak;
  const auto& day = week.weekdays[std::chrono::weekday{today}.iso_encoding() - 1];
  if (std::ranges::none_of(day, &history::Usual::known)) return std::nullopt;
  for (std::size_t hour = 0; hour < curve.hours.size(); ++hour) {
    if (const auto people = usual_in_hour(day, hour))
      curve.hours[hour] = static_cast<int>(std::lround(100 * *people / peak));
  }
  return curve;
}

std::optional<Claim> claim_of(const Result* present) {
  if (present == nullptr || grade_of(*present) == Grade::absent) return std::nullopt;
  const Count& count = *present->count;
  Claim claim{.time = present->time,
              .low = std::llround(std::floor(count.people_low)),
              .high = std::llround(std::ceil(count.people_high))};
  if (grade_of(*present) == Grade::sound) claim.people = std::llround(count.people);
  return claim;
}

std::optional<CrowdLevel> crowd_level(std::int64_t people, std::optional<double> capacity,
                                      std::optional<double> usual_peak) {
  if (people == 0) return CrowdLevel::quiet;
  if (!capacity && !usual_peak) return std::nullopt;
  const double share = static_cast<double>(people) / (capacity ? *capacity : *usual_peak);
  if (share < 0.5) return CrowdLevel::quiet;
  if (share < 0.85 || !capacity) return CrowdLevel::busy;
  return share < 1 ? CrowdLevel::nearly_full : CrowdLevel::full;
}

}  // namespace ratecount::outputs
