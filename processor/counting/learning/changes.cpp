#include "processor/counting/learning/changes.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "processor/counting/learning/median.hpp"
#include "processor/counting/learning/steady_fit.hpp"
#include "processor/counting/learning/weight_grid.hpp"

// docs/method.md gives the reasons for these rules and constants.

namespace ratecount::counting {
namespace {

/// Watches the levels of the counts for a run that lies to one side of the earlier ones.
class LevelWatch {
 public:
  /// Returns the change once it is sure.
  std::optional<Change> add(std::size_t index, double level, double share) {
    constexpr double kOdd = 7;  // dB
    constexpr double kMargin = 0.5;
    constexpr double kLeastOccasions = 1.4;
    const double shift = usual_.empty() ? 0 : level - median_of(usual_);
    if (std::abs(shift) < kOdd || (!run_.empty() && shift * run_shift() < 0)) {
      usual_.insert(usual_.end(), run_.begin(), run_.end());
      run_.clear();
      occasions_ = 0;
    }
    if (std::abs(shift) < kOdd) {
      usual_.push_back(level);
      return std::nullopt;
    }
    if (run_.empty()) first_ = index;
    run_.push_back(level);
    occasions_ += share;
    if (usual_.size() < 2 || occasions_ < kLeastOccasions) return std::nullopt;
    // Medians of few counts are less sure.
    const double doubt = 1 + 1 / static_cast<double>(usual_.size()) + 1 / static_cast<double>(run_.size());
    if (std::abs(run_shift()) < kOdd * std::sqrt(doubt) + kMargin) return std::nullopt;
    return Change{first_, run_shift(), true};
  }

  /// Of the run under way.
  std::optional<double> shift() const { return run_.empty() ? std::nullopt : std::optional(run_shift()); }

 private:
  double run_shift() const { return median_of(run_) - median_of(usual_); }

  std::vector<double> usual_;
  std::vector<double> run_;
  std::size_t first_ = 0;
  double occasions_ = 0;
};

}  // namespace

std::optional<double> level_of(const Observation& observation) {
  constexpr double kLeastPeople = 6;
  const Ladder& devices = observation.devices;
  const double wanted = observation.people / 2;
  if (observation.people < kLeastPeople || devices.front() <= devices.back() || devices.front() < wanted)
    return std::nullopt;
  std::size_t rung = kRungs - 1;
  while (devices[rung] < wanted) --rung;
  const double above = rung + 1 < kRungs ? devices[rung + 1] : 0;
  return limit_of_rung(rung) + kRungSpacing * (devices[rung] - wanted) / (devices[rung] - above);
}

Changes find_change(const Calibration& prior, std::span<const Observation> observations) {
  constexpr std::size_t kRunLength = 3;
  constexpr double kRunOccasions = 2;  // One odd class, counted thrice, must not undo months.
  const std::vector<double> shares = independent_shares(observations);
  std::vector<Observation> carried(observations.begin(), observations.end());
  take_out_background(prior, carried);

  WeightGrid grid(prior);
  LevelWatch levels;
  std::vector<std::size_t> run;  // Misses on one side, which are not in the grid yet.
  int run_side = 0;
  for (std::size_t index = 0; index < carried.size(); ++index) {
    const Observation& observation = carried[index];
    if (const std::optional<double> level = level_of(observations[index])) {
      if (const std::optional<Change> change = levels.add(index, *level, shares[index])) return {change};
    }
    const int side = side_of_interval(grid.calibration(), observation);
    // An empty area reads 0 under many a wrong calibration, so such a count does not end a run.
    if (side != run_side && (side != 0 || observation.busy())) {
      for (const std::size_t each : std::exchange(run, {})) grid.add(carried[each], shares[each]);
    }
    if (side == 0) {
      grid.add(observation, shares[index]);
      continue;
    }
    run_side = side;
    run.push_back(index);
    double occasions = 0;
    for (const std::size_t each : run) occasions += shares[each];
    if (run.size() < kRunLength || occasions < kRunOccasions) continue;
    if (run.front() > 0) return {Change{run.front(), levels.shift(), run.front() >= kCountsToSettle}};
    for (const std::size_t each : std::exchange(run, {})) grid.add(carried[each], shares[each]);
  }
  return {.under_way = run.size() >= kRunLength};
}

}  // namespace ratecount::counting
