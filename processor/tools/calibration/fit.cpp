#include "processor/tools/calibration/fit.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

namespace ratecount {
namespace {

struct Totals {
  double devices = 0;
  double people = 0;
  double windows = 0;
};

std::map<Time, Totals> busy_totals(std::span<const Sample> samples, Duration period) {
  std::map<Time, Totals> totals;
  for (const Sample& sample : samples) {
    if (!sample.busy()) continue;
    Totals& total = totals[floor_to(sample.time, period)];
    total.devices += sample.count.devices;
    total.people += sample.truth;
    total.windows += 1;
  }
  return totals;
}

/// The larger of what the days' scatter shows and what this many people and days would typically give.
double fit_ratio_error(std::span<const Sample> samples, double ratio, const Evidence& evidence) {
  const auto days = static_cast<double>(evidence.days);
  const double typical = kTypicalSpread.linear / evidence.people + kTypicalSpread.quadratic / days;
  if (evidence.days < 2) return std::sqrt(typical);
  double squares = 0;
  double devices = 0;
  for (const auto& [day, total] : busy_totals(samples, std::chrono::days{1})) {
    squares += std::pow(total.devices - ratio * total.people, 2);
    devices += total.devices;
  }
  return std::sqrt(std::max(typical, squares * days / (days - 1) / (devices * devices)));
}

/// Gneiting and Raftery's interval score: width, plus 2 / 0.05 times each miss. It is least for intervals
/// that hold 95%, whatever the shape of the errors.
double interval_score(std::span<const Sample> samples, const Calibration& calibration) {
  double score = 0;
  for (Sample sample : samples) {
    add_people(sample.count, calibration);
    const Count& count = sample.count;
    const double miss = std::max({0.0, count.people_low - sample.truth, sample.truth - count.people_high});
    score += count.people_high - count.people_low + 40 * miss;
  }
  return score;
}

/// A pattern search on a logarithmic scale, which keeps the terms positive.
Spread best_spread(std::span<const Sample> samples, Calibration calibration) {
  constexpr int kMovesPerFactor = 6;
  calibration.spread = kTypicalSpread;
  double best = interval_score(samples, calibration);
  const auto improves = [&](double Spread::* term, double factor) {
    Calibration tried = calibration;
    tried.spread.*term *= factor;
    const double score = interval_score(samples, tried);
    if (score >= best) return false;
    best = score;
    calibration = tried;
    return true;
  };
  for (const double factor : {2.0, 1.4, 1.1}) {
    bool moved = true;
    for (int move = 0; moved && move < kMovesPerFactor; ++move) {
      moved = false;
      for (const auto term : {&Spread::constant, &Spread::linear, &Spread::quadratic}) {
        moved = improves(term, factor) || improves(term, 1 / factor) || moved;
      }
    }
  }
  return calibration.spread;
}

}  // namespace

Evidence weigh_evidence(std::span<const Sample> samples) {
  Evidence evidence{.days = busy_totals(samples, std::chrono::days{1}).size()};
  for (const auto& [start, total] : busy_totals(samples, std::chrono::hours{2})) {
    ++evidence.sessions;
    evidence.people += total.people / total.windows;
  }
  return evidence;
}

Calibration fit_calibration(std::span<const Sample> samples, EstimatorName estimator) {
  const Evidence evidence = weigh_evidence(samples);
  Calibration calibration{.ratio = pooled_ratio(samples)};
  calibration.ratio_error = fit_ratio_error(samples, calibration.ratio, evidence);
  if (estimator == EstimatorName::paper) return calibration;

  // The typical spread counts for this many sessions.
  constexpr double kPriorSessions = 10;
  const auto sessions = static_cast<double>(evidence.sessions);
  const double trust = sessions / (sessions + kPriorSessions);
  const Spread fitted = best_spread(samples, calibration);
  calibration.spread = {std::lerp(kTypicalSpread.constant, fitted.constant, trust),
                        std::lerp(kTypicalSpread.linear, fitted.linear, trust),
                        std::lerp(kTypicalSpread.quadratic, fitted.quadratic, trust)};
  return calibration;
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
    const OccupiedSettings tried{.on = on, .off = 0.75 * on, .hold = occupied.hold};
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
    // What happened between distant samples is unknown, so the hysteresis starts anew.
    if (sample.time - previous > std::chrono::minutes{15}) occupancy = {};
    previous = sample.time;
    add_people(sample.count, calibration);
    sample.count.occupied = occupancy.update(sample.time, sample.count, occupied);
  }
  return result;
}

double limit_cost(std::span<const Sample> samples, double limit) {
  // In dBm: the edge of a classroom for a sniffer inside it, and how far other rooms may lie from that.
  // An afternoon's error is too noisy a guide by itself; a week's outweighs this.
  constexpr double kUsualLimit = -70;
  constexpr double kLimitDeviation = 5;
  // In people squared. A fit that looks closer than this is luck, as with a single spot count.
  constexpr double kLeastError = 0.25;

  const double ratio = pooled_ratio(samples);
  if (ratio <= 0) return std::numeric_limits<double>::infinity();
  double squares = 0;
  for (const Sample& sample : samples) squares += std::pow(sample.count.devices / ratio - sample.truth, 2);
  const double error = squares / static_cast<double>(std::ranges::count_if(samples, &Sample::busy));
  // The empty area is one more thing observed.
  const std::size_t observations =
      weigh_evidence(samples).sessions + (std::ranges::any_of(samples, &Sample::empty) ? 1 : 0);
  // Twice the negative logarithm of the posterior, for normal errors of unknown size.
  return static_cast<double>(observations) * std::log(error + kLeastError) +
         std::pow((limit - kUsualLimit) / kLimitDeviation, 2);
}

}  // namespace ratecount
