#include "processor/tools/calibration/calibrate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "common/error.hpp"
#include "processor/counting/learning/steady_fit.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/tools/calibration/channel_tally.hpp"
#include "processor/tools/calibration/evidence.hpp"
#include "processor/tools/calibration/warnings.hpp"

namespace ratecount::tools {
namespace {

/// Devices per person below which the captures cannot be of these people.
constexpr double kLeastRatio = 0.01;

Time day_of(Time time) { return floor_to(time, std::chrono::days{1}); }

/// Whether a calibration keeps every limit with its weight, or only the likeliest limit's ratio.
enum class KeptLimits : std::uint8_t { all, likeliest };

struct AreaFit {
  counting::HeadCountFit weights;
  std::size_t rung = 0;     ///< The likeliest.
  Calibration calibration;  ///< As it is to be written.
  OccupiedSettings occupied;
};

/// The fit reads a few percent low, because it discounts the largest errors and is pulled by what the empty
/// area hears. A series is long enough to correct that, by moving each ratio toward the one that makes totals
/// agree.
void match_totals(Calibration& calibration, const std::vector<counting::Observation>& observations) {
  constexpr double kPriorQuarterHours = 8;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    double quarter_hours = 0;
    double devices = 0;
    double people = 0;
    for (const counting::Observation& observation : observations) {
      if (!observation.busy()) continue;
      quarter_hours += 1;
      devices += observation.devices[rung] - calibration.limits[rung].background;
      people += observation.people;
    }
    if (devices <= kLeastRatio * people) continue;
    double& ratio = calibration.limits[rung].ratio;
    ratio = std::lerp(ratio, devices / people, quarter_hours / (quarter_hours + kPriorQuarterHours));
  }
  calibration.ratio = calibration.limits[counting::likeliest_rung(calibration)].ratio;
}

AreaFit fit_area(const Trial& trial, const Evidence& evidence, KeptLimits kept) {
  const AreaSettings& area = trial.area();
  const bool paper = area.estimator == EstimatorName::paper;
  const bool only_spots = trial.truth().has_only_spots();
  // `paper` reads several devices for some phones, so nothing says that its ratio is near 1.
  const Calibration prior = counting::prior_weights({.ratio_error = paper ? 1.0 : 0.0}, evidence.own.limit);
  AreaFit fit;
  if (only_spots) {
    fit.weights = counting::fit_latest(prior, evidence.observations,
                                       {.has_stayers = evidence.own.known && kept == KeptLimits::all,
                                        .move = evidence.own.move,
                                        .capacity = area.space.capacity});
  } else {
    fit.weights.calibration =
        counting::fit_steady(prior, evidence.observations, counting::OldCounts::keep_their_weight);
  }
  fit.calibration = fit.weights.calibration;
  fit.calibration.doubtful = false;  // The file has no key for this, so a warning tells of it.
  if (!only_spots) match_totals(fit.calibration, evidence.observations);
  fit.rung = counting::likeliest_rung(fit.calibration);
  const std::vector<Sample> samples = at_rung(evidence.samples, fit.rung);
  if (paper) {
    fit.calibration.ratio = std::max(pooled_ratio(samples), kLeastRatio);
    fit.calibration.ratio_error = fit.calibration.limits[fit.rung].ratio_error;
    fit.calibration.spread = {};
    fit.calibration.background = 0;
  }
  if (kept == KeptLimits::likeliest) fit.calibration.limits.clear();

  if (!only_spots) {
    if (!paper) fit.calibration.spread = covering_spread(samples, fit.calibration);
    fit.occupied = fit_occupied(samples, fit.calibration, area.occupied);
  } else {
    fit.occupied = occupied_under(area.occupied, fit.calibration);
  }
  return fit;
}

std::vector<Sample> counted_with(const AreaFit& fit, const Evidence& evidence) {
  return recalibrated(at_rung(evidence.samples, fit.rung), fit.calibration, fit.occupied);
}

std::vector<LimitOutcome> limit_outcomes(const Evidence& evidence) {
  std::vector<LimitOutcome> outcomes;
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    const std::vector<Sample> samples = at_rung(evidence.samples, rung);
    const double ratio = pooled_ratio(samples);
    if (ratio < kLeastRatio) continue;
    const Figures figures = measure(recalibrated(samples, {.ratio = ratio}, {}));
    outcomes.push_back({limit_of_rung(rung), ratio, figures.nrmse, figures.when_empty});
  }
  return outcomes;
}

/// Ten folds of whole days at most, since windows of one day hold the same people.
Figures cross_validate(const Trial& trial, const Evidence& evidence, KeptLimits kept) {
  constexpr std::size_t kFolds = 10;
  std::map<Time, std::size_t> fold_of;
  for (const Sample& sample : evidence.samples)
    fold_of.try_emplace(day_of(sample.time), fold_of.size() % kFolds);

  std::vector<Sample> held_out;
  for (std::size_t fold = 0; fold < std::min(kFolds, fold_of.size()); ++fold) {
    const auto in_fold = [&](const auto& each) {
      const auto found = fold_of.find(day_of(each.time));
      return found != fold_of.end() && found->second == fold;
    };
    Evidence training = evidence;
    std::erase_if(training.samples, in_fold);
    std::erase_if(training.observations, in_fold);
    Evidence scored;
    std::ranges::copy_if(evidence.samples, std::back_inserter(scored.samples), in_fold);
    std::ranges::copy(counted_with(fit_area(trial, training, kept), scored), std::back_inserter(held_out));
  }
  return measure(held_out);
}

/// Counts the captures as the area will with this calibration, so that `occupied` holds as it would there.
Figures figures_with(const Trial& trial, AreaSettings area) {
  area.learn = false;
  if (!area.calibration.limits.empty()) area.boundary.min_signal.reset();
  area.occupied.configured = true;
  return measure(trial.run(area).samples);
}

}  // namespace

CalibrationResult calibrate(const Trial& trial, bool keep_boundary) {
  CalibrationResult result{.area = trial.area()};
  AreaSettings& area = result.area;
  ChannelTally channels;
  bool has_signals = false;
  Evidence evidence = evidence_within_boundary(trial, [&](const Burst& burst) {
    channels.add(burst);
    has_signals = has_signals || burst.signal.has_value();
  });
  const bool adopt_limit = has_signals && !keep_boundary && !area.boundary.is_set();
  const KeptLimits kept =
      adopt_limit && area.estimator == EstimatorName::adaptive ? KeptLimits::all : KeptLimits::likeliest;
  if (has_signals) {
    Evidence ladder = evidence_at_every_limit(trial);
    result.limits = limit_outcomes(ladder);
    result.proposed_limit = limit_of_rung(fit_area(trial, ladder, KeptLimits::likeliest).rung);
    if (adopt_limit) evidence = std::move(ladder);
  }

  const AreaFit fit = fit_area(trial, evidence, kept);
  if (pooled_ratio(at_rung(evidence.samples, 0)) < kLeastRatio) {
    throw UserError(
        fmt::format("next to no device was heard in the area \"{}\" while people were there", area.name),
        "Check its min_signal, the ignore list and the head counts' --timezone");
  }
  if (adopt_limit) area.boundary.min_signal = result.proposed_limit;
  if (!fit.calibration.measured) {
    throw UserError("no head count fits what the sensors heard, and none bears another out",
                    "Check the numbers and --timezone, or add a count of another time");
  }
  area.calibration = fit.calibration;
  area.calibration.channels = channels.shares();
  area.occupied = fit.occupied;

  std::set<Time> days;
  for (const Sample& sample : evidence.samples) {
    if (sample.busy()) days.insert(day_of(sample.time));
  }
  result.days = days.size();
  result.figures = figures_with(trial, area);
  if (days.size() >= 3) result.held_out = cross_validate(trial, evidence, kept);
  result.warnings = calibration_warnings(result, trial.truth(), evidence, fit.weights,
                                         pooled_ratio(at_rung(evidence.samples, fit.rung)));
  return result;
}

}  // namespace ratecount::tools
