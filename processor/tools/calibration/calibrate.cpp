#include "processor/tools/calibration/calibrate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <set>
#include <utility>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/counting/learning/steady_fit.hpp"
#include "processor/counting/learning/weighted_people.hpp"
#include "processor/tools/calibration/channel_tally.hpp"
#include "processor/tools/calibration/evidence.hpp"

namespace ratecount::tools {
namespace {

/// Devices per person below which the captures cannot be of these people.
constexpr double kLeastRatio = 0.01;

Time day_of(Time time) { return floor_to(time, std::chrono::days{1}); }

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

/// `by_weights` keeps every limit's weight in the calibration, and not only the likeliest limit's ratio.
AreaFit fit_area(const Trial& trial, const Evidence& evidence, bool by_weights) {
  const AreaSettings& area = trial.area();
  const bool paper = area.estimator == EstimatorName::paper;
  const bool only_spots = trial.truth().series.empty();
  // `paper` reads several devices for some phones, so nothing says that its ratio is near 1.
  const Calibration prior = counting::prior_weights({.ratio_error = paper ? 1.0 : 0.0}, evidence.own.limit);
  AreaFit fit{.occupied = area.occupied};
  if (only_spots) {
    fit.weights =
        counting::fit_latest(prior, evidence.observations,
                             {evidence.own.known && by_weights, evidence.own.move, area.space.capacity});
  } else {
    fit.weights.calibration =
        counting::fit_steady(prior, evidence.observations, counting::OldCounts::keep_their_weight);
  }
  fit.calibration = fit.weights.calibration;
  fit.calibration.doubtful = false;  // A file cannot say so; the warnings do.
  if (!only_spots) match_totals(fit.calibration, evidence.observations);
  fit.rung = counting::likeliest_rung(fit.calibration);
  const std::vector<Sample> samples = at_rung(evidence.samples, fit.rung);
  if (paper) {
    fit.calibration.ratio = std::max(pooled_ratio(samples), kLeastRatio);
    fit.calibration.ratio_error = fit.calibration.limits[fit.rung].ratio_error;
    fit.calibration.spread = {};
    fit.calibration.background = 0;
  }
  if (!by_weights) fit.calibration.limits.clear();

  if (!only_spots) {
    if (!paper) fit.calibration.spread = covering_spread(samples, fit.calibration);
    fit.occupied = fit_occupied(samples, fit.calibration, area.occupied);
  } else if (fit.calibration.occupied_on && !area.occupied.configured) {
    fit.occupied = with_occupied_on(area.occupied, *fit.calibration.occupied_on);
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
Figures cross_validate(const Trial& trial, const Evidence& evidence, bool by_weights) {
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
    std::ranges::copy(counted_with(fit_area(trial, training, by_weights), scored),
                      std::back_inserter(held_out));
  }
  return measure(held_out);
}

/// What is wrong with the head counts themselves.
void doubt_head_counts(const Trial& trial, const Evidence& evidence, const counting::HeadCountFit& fit,
                       std::vector<std::string>& warnings) {
  constexpr std::ptrdiff_t kEnoughCounts = 3;
  constexpr std::size_t kMostListed = 5;
  const bool only_spots = trial.truth().series.empty();
  if (std::ranges::count_if(evidence.observations, &counting::Observation::busy) < kEnoughCounts) {
    warnings.push_back(fmt::format(
        "there is too little evidence: {}. The ratio is still partly a guess, and the figures above say "
        "little. "
        "Count again at other times.",
        only_spots ? "fewer than three head counts have people" : "less than 45 minutes have people"));
  }
  if (!only_spots) return;
  if (fit.changed_at) {
    warnings.push_back(fmt::format(
        "the signals or the head counts from {} on contradict the earlier ones, so the limit was learnt "
        "again from there. Was a sensor moved, or its channel changed?",
        format_time(*fit.changed_at)));
  }
  std::size_t listed = 0;
  for (std::size_t index = 0; index < fit.verdicts.size(); ++index) {
    if (fit.verdicts[index].fits || ++listed > kMostListed) continue;
    const counting::Observation& count = evidence.observations[index];
    warnings.push_back(fmt::format("the head count of {:g} at {} does not fit, and has {} effect. Check it.",
                                   count.people, format_time(count.time),
                                   fit.verdicts[index].used ? "little" : "no"));
  }
}

void name_unheard_counts(const std::vector<HeadCount>& unheard, std::vector<std::string>& warnings) {
  constexpr std::size_t kMostNamed = 5;
  if (unheard.empty()) return;
  std::vector<std::string> names;
  for (const HeadCount& count : std::span(unheard).first(std::min(unheard.size(), kMostNamed)))
    names.push_back(fmt::format("{:g} at {}", count.people.value(), format_time(count.time)));
  if (unheard.size() > kMostNamed) names.push_back(fmt::format("and {} more", unheard.size() - kMostNamed));
  warnings.push_back(fmt::format(
      "these head counts were not used, because the captures do not show that a sensor was listening "
      "then: {}. Add captures of those times. Beacons in a capture prove that an empty room was heard.",
      fmt::join(names, ", ")));
}

/// Counts the captures as the area will with this calibration, so that `occupied` holds as it would there.
Figures figures_with(const Trial& trial, AreaSettings area) {
  area.learn = false;
  if (!area.calibration.limits.empty()) area.boundary.min_signal.reset();
  area.occupied.configured = true;
  return measure(trial.run(area));
}

/// `heard_ratio` is that of the head counts alone, without the prior.
void find_weaknesses(CalibrationResult& result, double heard_ratio) {
  const auto warn_if = [&](bool condition, std::string text) {
    if (condition) result.warnings.push_back(std::move(text));
  };
  const AreaSettings& area = result.area;
  warn_if(area.estimator != EstimatorName::paper && !is_plausible_ratio(heard_ratio),
          fmt::format(
              "{:.1f} devices were heard for each person, which is not plausible: people carry about one. {}",
              heard_ratio,
              heard_ratio > 1 ? "Passers-by, neighbours or the area's own equipment are being counted. "
                                "Check the signal limit and the ignore list."
                              : "Check the head counts, the signal limit and where the sensor is."));
  warn_if(result.limits.empty(),
          "the captures have no signal levels, so the area is all that the sensors hear.");
  warn_if(
      result.figures.empty_windows == 0,
      "the head counts never show the area empty, so nothing tells neighbours from occupants. Add half an "
      "hour of the empty area during working hours.");
  warn_if(area.calibration.ratio_error > kGoodRatioError,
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
  const bool by_weights = adopt_limit && area.estimator == EstimatorName::adaptive;
  if (has_signals) {
    Evidence ladder = evidence_at_every_limit(trial);
    result.limits = limit_outcomes(ladder);
    result.proposed_limit = limit_of_rung(fit_area(trial, ladder, false).rung);
    if (adopt_limit) evidence = std::move(ladder);
  }

  const AreaFit fit = fit_area(trial, evidence, by_weights);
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
  if (days.size() >= 3) result.held_out = cross_validate(trial, evidence, by_weights);
  doubt_head_counts(trial, evidence, fit.weights, result.warnings);
  name_unheard_counts(evidence.unheard, result.warnings);
  find_weaknesses(result, pooled_ratio(at_rung(evidence.samples, fit.rung)));
  return result;
}

}  // namespace ratecount::tools
