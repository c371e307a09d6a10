#include "processor/tools/calibration/fit.hpp"

#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::tools {

Spread covering_spread(std::span<const Sample> samples, Calibration calibration) {
  constexpr double kFactor = 1.2;
  constexpr int kMostSteps = 10;
  for (int step = 0; step < kMostSteps; ++step) {
    if (measure(recalibrated(samples, calibration, {})).coverage >= 0.95) break;
    calibration.spread.linear *= kFactor;
  }
  return calibration.spread;
}

OccupiedSettings fit_occupied(std::span<const Sample> samples, const Calibration& calibration,
                              const OccupiedSettings& occupied) {
  // Leaving people without air is worse than airing an empty room.
  constexpr double kFalseOccupiedGoal = 0.03;
  constexpr double kFalseVacantLimit = 0.01;
  OccupiedSettings chosen = occupied;
  double chosen_share = measure(recalibrated(samples, calibration, chosen)).false_occupied.value_or(0);
  for (const double on : {1.0, 1.5, 2.0, 2.5, 3.0}) {
    if (chosen_share <= kFalseOccupiedGoal) break;
    if (on <= occupied.on) continue;
    const OccupiedSettings tried = with_occupied_on(occupied, on);
    const Figures figures = measure(recalibrated(samples, calibration, tried));
    if (figures.false_vacant > kFalseVacantLimit) break;
    if (*figures.false_occupied >= chosen_share) continue;
    chosen = tried;
    chosen_share = *figures.false_occupied;
  }
  return chosen;
}

std::vector<Sample> recalibrated(std::span<const Sample> samples, const Calibration& calibration,
                                 const OccupiedSettings& occupied) {
  std::vector<Sample> result(samples.begin(), samples.end());
  Occupancy occupancy;
  Time previous;
  for (Sample& sample : result) {
    // What happened between distant samples is unknown, so the hysteresis starts anew. For an empty spot
    // count it starts as occupied, or it would flatter the score.
    if (sample.time - previous > std::chrono::minutes{15}) {
      occupancy = {};
      const Time before = sample.time - occupied.hold;
      if (sample.spot && sample.empty()) {
        occupancy.update(before, {.people = occupied.on}, occupied);
        occupancy.update(before, {}, occupied);  // Begins the hold.
      }
    }
    previous = sample.time;
    if (calibration.limits.empty()) {
      add_people(sample.count, calibration);
    } else {
      counting::add_weighted_people(sample.count, calibration, sample.ladder.value());
    }
    sample.count.occupied = occupancy.update(sample.time, sample.count, occupied);
  }
  return result;
}

}  // namespace ratecount::tools
