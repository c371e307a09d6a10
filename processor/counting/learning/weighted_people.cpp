#include "processor/counting/learning/weighted_people.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

namespace ratecount::counting {
namespace {

constexpr double kNegligibleWeight = 0.001;

/// What one limit says about the people. Errors are taken to be normal in the root of people + 1, which
/// gives an interval the longer upper side that counts have.
struct LimitReading {
  double weight = 0;
  double people = 0;
  double root = 0;
  double root_sd = 0;
};

double share_below(std::span<const LimitReading> readings, double root) {
  constexpr double kFar = 4;  // Standard deviations; saves most of the calls to erfc.
  double share = 0;
  for (const LimitReading& reading : readings) {
    const double z = (root - reading.root) / reading.root_sd;
    if (z > -kFar) share += reading.weight * (z > kFar ? 1 : std::erfc(-z / std::numbers::sqrt2) / 2);
  }
  return share;
}

/// The 2.5% point for a `side` of -1, and the 97.5% point for +1.
double interval_end(std::span<const LimitReading> readings, double side) {
  // It lies among the same points of the single readings.
  const auto own_end = [side](const LimitReading& reading) {
    return reading.root + side * kDeviationsFor95 * reading.root_sd;
  };
  const auto [lowest, highest] = std::ranges::minmax(readings, {}, own_end);
  double low = own_end(lowest);
  double high = own_end(highest);
  while (high - low > 0.002 * high && high > 1) {
    const double middle = (low + high) / 2;
    (share_below(readings, middle) < 0.5 + side * 0.475 ? low : high) = middle;
  }
  return std::pow(std::max(1.0, (low + high) / 2), 2) - 1;
}

}  // namespace

Estimate weighted_people(const Calibration& calibration, const Ladder& devices, const Ladder& devices_sd) {
  constexpr double kLeastVariance = 1e-6;
  std::array<LimitReading, kRungs> all;
  std::size_t size = 0;
  double total = 0;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const LimitWeight& limit = calibration.limits[rung];
    if (limit.weight < kNegligibleWeight) continue;
    const double people = limit.people(devices[rung]);
    const double from_timing = devices_sd[rung] / limit.ratio;
    const double from_ratio = people * limit.ratio_error;
    const double variance = from_timing * from_timing + from_ratio * from_ratio +
                            calibration.spread.variance(people + limit.background / limit.ratio) +
                            kLeastVariance;
    const double root = std::sqrt(people + 1);
    all[size++] = {limit.weight, people, root, std::sqrt(variance) / (2 * root)};
    total += limit.weight;
  }
  const std::span readings = std::span(all).first(size);

  double people = 0;
  double passed = 0;
  for (LimitReading& reading : readings) {
    reading.weight /= total;
    const double in_middle_half = std::min(passed + reading.weight, 0.75) - std::max(passed, 0.25);
    people += 2 * std::max(0.0, in_middle_half) * reading.people;
    passed += reading.weight;
  }
  return {people, std::min(people, interval_end(readings, -1)), std::max(people, interval_end(readings, 1))};
}

Ladder typical_deviation(const Ladder& devices) {
  Ladder devices_sd;
  std::ranges::transform(devices, devices_sd.begin(),
                         [](float each) { return std::sqrt(static_cast<float>(kTimingVariance) * each); });
  return devices_sd;
}

double calibration_error(const Calibration& calibration, const Ladder& devices) {
  double total = 0;
  double sum = 0;
  double squares = 0;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const LimitWeight& limit = calibration.limits[rung];
    if (limit.weight < kNegligibleWeight) continue;
    const double people = limit.people(devices[rung]);
    total += limit.weight;
    sum += limit.weight * people;
    squares += limit.weight * people * people * (1 + limit.ratio_error * limit.ratio_error);
  }
  if (sum <= 0) return calibration.limits[likeliest_rung(calibration)].ratio_error;
  return std::sqrt(std::max(0.0, squares * total / (sum * sum) - 1));
}

std::size_t rung_at_share(const Calibration& calibration, double share) {
  std::size_t rung = 0;
  double passed = calibration.limits[0].weight;
  while (passed < share && rung + 1 < kRungs) passed += calibration.limits[++rung].weight;
  return rung;
}

std::uint32_t fingerprint_of(const Calibration& calibration) {
  // It is stored, so it is FNV-1a on every machine, and coarse enough not to depend on the last bits.
  std::uint32_t digest = 2'166'136'261;
  for (const LimitWeight& limit : calibration.limits) {
    for (const double number : {limit.weight, limit.ratio, limit.ratio_error, limit.background})
      digest = (digest ^ static_cast<std::uint32_t>(std::llround(1e5 * number))) * 16'777'619;
  }
  return digest | 1U;
}

void add_weighted_people(Count& count, const Calibration& calibration, const WindowLadder& window) {
  const Estimate people = weighted_people(calibration, window.devices, window.devices_sd);
  count.people = people.value;
  count.people_low = people.low;
  count.people_high = people.high;
  const double carried = count.devices - calibration.background;
  count.ratio = count.people > 0 && carried > 0 ? carried / count.people : calibration.ratio;
  count.ratio_error = calibration_error(calibration, window.devices);
}

AreaSettings with_one_boundary(AreaSettings area) {
  if (!area.calibration.limits.empty())
    area.boundary.min_signal = limit_of_rung(likeliest_rung(area.calibration));
  area.calibration.limits.clear();
  area.learn = false;
  return area;
}

}  // namespace ratecount::counting
