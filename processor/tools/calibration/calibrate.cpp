#include "processor/tools/calibration/calibrate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "common/error.hpp"

namespace ratecount {
namespace {

/// Devices per person below which the captures cannot be of these people.
constexpr double kLeastRatio = 0.01;

/// The samples under each signal limit tried; no key stands for no limit.
using Candidates = std::map<std::optional<double>, std::vector<Sample>>;

const Candidates::value_type& best_candidate(const Candidates& candidates) {
  const Candidates::value_type* best = &*candidates.begin();
  double least = std::numeric_limits<double>::infinity();
  for (const auto& candidate : candidates) {
    const double cost = limit_cost(candidate.second, candidate.first.value_or(0));
    if (cost >= least) continue;
    least = cost;
    best = &candidate;
  }
  return *best;
}

/// Tries every third dB, then each one around the best.
Candidates sweep_limits(const Trial& trial) {
  constexpr int kFaintest = -94;
  constexpr int kStrongest = -40;
  Candidates candidates;
  AreaSettings area = trial.area();
  const auto attempt = [&](double limit) {
    area.boundary.min_signal = limit;
    candidates[limit] = trial.run(area);
  };
  for (int limit = kFaintest; limit <= kStrongest; limit += 3) attempt(limit);
  const double coarse = *best_candidate(candidates).first;
  for (const double offset : {-2, -1, 1, 2}) attempt(coarse + offset);
  return candidates;
}

std::vector<LimitOutcome> limit_outcomes(const Candidates& candidates) {
  std::vector<LimitOutcome> outcomes;
  for (const auto& [limit, samples] : candidates) {
    const double ratio = pooled_ratio(samples);
    if (ratio < kLeastRatio) continue;
    const Figures figures = measure(recalibrated(samples, {.ratio = ratio}, {}));
    outcomes.push_back({*limit, ratio, figures.nrmse, figures.when_empty});
  }
  return outcomes;
}

/// Ten folds of whole days at most, since windows of one day hold the same people.
std::optional<Figures> cross_validate(const Candidates& candidates, const AreaSettings& area) {
  constexpr std::size_t kFolds = 10;
  const std::vector<Sample>& any = candidates.begin()->second;
  if (weigh_evidence(any).days < 3) return std::nullopt;
  const auto day_of = [](const Sample& sample) { return floor_to(sample.time, std::chrono::days{1}); };
  std::map<Time, std::size_t> fold_of;
  for (const Sample& sample : any) fold_of.try_emplace(day_of(sample), fold_of.size() % kFolds);

  std::vector<Sample> held_out;
  for (std::size_t fold = 0; fold < std::min(kFolds, fold_of.size()); ++fold) {
    const auto in_fold = [&](const Sample& sample) { return fold_of[day_of(sample)] == fold; };
    Candidates training = candidates;
    for (auto& [limit, samples] : training) std::erase_if(samples, in_fold);
    const auto& [limit, samples] = best_candidate(training);
    if (pooled_ratio(samples) <= 0) return std::nullopt;
    const Calibration calibration = fit_calibration(samples, area.estimator);
    const OccupiedSettings occupied = fit_occupied(samples, calibration, area.occupied);
    std::ranges::copy_if(recalibrated(candidates.at(limit), calibration, occupied),
                         std::back_inserter(held_out), in_fold);
  }
  return measure(held_out);
}

/// The frequencies on which the area's sensors heard bursts, from inside or not.
class ChannelTally {
 public:
  void add(const Burst& burst) {
    if (burst.mhz != 0) ++days_[floor_to(burst.start, std::chrono::days{1})][burst.mhz];
  }

  /// Each frequency's largest share of a day, so that every setup that was calibrated is recognised.
  std::map<std::uint16_t, double> shares() const {
    constexpr double kTellingBursts = 500;
    double busiest = 0;
    for (const auto& [day, bursts] : days_) busiest = std::max(busiest, total(bursts));
    std::map<std::uint16_t, double> shares;
    for (const auto& [day, bursts] : days_) {
      const double all = total(bursts);
      if (all < std::min(kTellingBursts, busiest)) continue;
      for (const auto& [mhz, count] : bursts) shares[mhz] = std::max(shares[mhz], count / all);
    }
    return shares;
  }

 private:
  using Bursts = std::map<std::uint16_t, double>;

  static double total(const Bursts& bursts) {
    double sum = 0;
    for (const auto& [mhz, count] : bursts) sum += count;
    return sum;
  }

  std::map<Time, Bursts> days_;
};

std::vector<std::string> find_weaknesses(const CalibrationResult& result) {
  std::vector<std::string> warnings;
  const auto warn_if = [&](bool condition, std::string text) {
    if (condition) warnings.push_back(std::move(text));
  };
  const AreaSettings& area = result.area;
  warn_if(result.limits.empty(),
          "the captures have no signal levels, so the area is all that the sensors hear.");
  warn_if(
      result.figures.empty_windows == 0,
      "the head counts never show the area empty, so nothing tells neighbours from occupants. Add half an "
      "hour of the empty area during working hours.");
  warn_if(area.calibration.ratio_error > 0.15,
          fmt::format("the ratio is uncertain by {:.0f}%, which widens every interval. Count other groups of "
                      "people, on other days.",
                      100 * area.calibration.ratio_error));
  warn_if(result.figures.nrmse > 0.5,
          "the counts follow the head counts poorly. Check --timezone and the sniffer's clock, and put the "
          "area's own computers on the ignore list.");
  warn_if(area.occupied.on > 1,
          fmt::format("occupied turns on at {:g} people, so it can miss a person alone. Where that matters, "
                      "set occupied_on lower in the area.",
                      area.occupied.on));
  return warnings;
}

}  // namespace

CalibrationResult calibrate(const Trial& trial, bool keep_boundary) {
  CalibrationResult result{.area = trial.area()};
  AreaSettings& area = result.area;
  ChannelTally channels;
  bool has_signals = false;
  const auto observe = [&](const Burst& burst) {
    channels.add(burst);
    has_signals = has_signals || burst.signal.has_value();
  };
  Candidates candidates{{area.boundary.min_signal, trial.run(area, observe)}};
  if (has_signals) {
    Candidates swept = sweep_limits(trial);
    result.limits = limit_outcomes(swept);
    if (!result.limits.empty()) {
      result.proposed_limit = best_candidate(swept).first;
      if (!keep_boundary && !area.boundary.min_signal && !area.boundary.geofence)
        candidates = std::move(swept);
    }
  }

  const auto& [limit, samples] = best_candidate(candidates);
  if (pooled_ratio(samples) < kLeastRatio) {
    throw UserError(
        fmt::format("next to no device was heard in the area \"{}\" while people were there", area.name),
        "Check its min_signal, the ignore list and the head counts' --timezone");
  }
  result.held_out = cross_validate(candidates, area);
  area.boundary.min_signal = limit;
  area.calibration = fit_calibration(samples, area.estimator);
  area.calibration.channels = channels.shares();
  area.occupied = fit_occupied(samples, area.calibration, area.occupied);
  result.evidence = weigh_evidence(samples);
  result.figures = measure(recalibrated(samples, area.calibration, area.occupied));
  result.warnings = find_weaknesses(result);
  return result;
}

}  // namespace ratecount
