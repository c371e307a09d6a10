#include "processor/tools/evaluation/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/time_text.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::tools {
namespace {

/// Turns the samples' devices into people with the ratio that fits them, and scores that.
Score fitted_score(Score score, std::vector<Sample> samples, const Spread& spread = {}) {
  score.calibration = "fitted";
  if (const double ratio = pooled_ratio(samples); ratio > 0) score.ratio = ratio;
  for (Sample& sample : samples) add_people(sample.count, {.ratio = score.ratio, .spread = spread});
  score.figures = measure(samples);
  return score;
}

Score configured_score(const AreaSettings& area, std::span<const Sample> samples) {
  return {.window = area.target_error ? std::nullopt : std::optional(area.window),
          .method = name_of(area.estimator),
          .calibration = "configured",
          .ratio = area.calibration.ratio,
          .has_interval = true,
          .figures = measure(samples)};
}

std::vector<Sample> recounted(std::vector<Sample> samples, const std::function<double(Time)>& devices_at) {
  for (Sample& sample : samples) {
    const double devices = devices_at(sample.time);
    sample.count = {.devices = devices, .people = devices};
  }
  return samples;
}

std::string window_label(const Score& score) {
  return score.window ? format_duration(*score.window) : "auto";
}

std::string interval_figure(const Score& score, double figure, std::string_view otherwise) {
  return score.has_interval ? fmt::format("{:.3f}", figure) : std::string(otherwise);
}

}  // namespace

AreaSettings with_window(AreaSettings area, Duration window) {
  area.window = window;
  area.step = std::min(area.step, window);
  area.target_error.reset();
  return area;
}

Rivals train_rivals(const Trial& trial) {
  AreaSettings area = counting::with_one_boundary(trial.area());
  area.estimator = EstimatorName::adaptive;
  Rivals rivals;
  trial.run(area, [&](const Burst& burst) { rivals.add(burst); });
  rivals.learn();
  return rivals;
}

std::vector<Score> compare_methods(const Trial& trial, const AreaSettings& configured_area,
                                   const Rivals& rivals) {
  const Duration window = configured_area.window;
  const std::vector<Sample> configured = trial.run(configured_area).samples;
  if (std::ranges::none_of(configured, &Sample::busy)) return {};
  std::vector<Score> scores{configured_score(configured_area, configured)};

  AreaSettings area = counting::with_one_boundary(configured_area);
  for (const EstimatorName estimator : {EstimatorName::adaptive, EstimatorName::paper}) {
    area.estimator = estimator;
    scores.push_back(fitted_score({.window = window, .method = name_of(estimator), .has_interval = true},
                                  trial.run(area).samples,
                                  estimator == EstimatorName::paper ? Spread{} : kTypicalSpread));
  }

  const auto addresses = recounted(configured, [&](Time end) { return rivals.addresses(end, window); });
  scores.push_back({.window = window, .method = "mac", .calibration = "none", .figures = measure(addresses)});
  scores.push_back(fitted_score({.window = window, .method = "mac"}, addresses));
  scores.push_back(fitted_score({.window = window, .method = "elements"},
                                recounted(configured, [&](Time end) { return rivals.kinds(end, window); })));
  if (rivals.has_learned()) {
    scores.push_back(
        fitted_score({.window = window, .method = "learned"},
                     recounted(configured, [&](Time end) { return rivals.linked_devices(end, window); })));
  }
  return scores;
}

Score score_automatic_window(const Trial& trial) {
  return configured_score(trial.area(), trial.run(trial.area()).samples);
}

std::string scores_as_table(std::span<const Score> scores) {
  std::string text =
      "window  method    calibration   ratio  windows     RMSE    MAPE   NRMSE  constant  estimate/truth  "
      "coverage  width/truth\n";
  const Score* previous = nullptr;
  for (const Score& score : scores) {
    if (previous != nullptr && previous->window != score.window) text += '\n';
    previous = &score;
    const Figures& figures = score.figures;
    text += fmt::format(
        "{:<7} {:<9} {:<11} {:>7.2f} {:>8} {:>8.2f} {:>7.3f} {:>7.3f} {:>9.3f} {:>15.3f} {:>9} {:>12}\n",
        window_label(score), score.method, score.calibration, score.ratio, figures.busy_windows, figures.rmse,
        figures.mape, figures.nrmse, figures.nrmse_of_constant, figures.estimate_over_truth,
        interval_figure(score, figures.coverage, "-"), interval_figure(score, figures.width_over_truth, "-"));
  }
  return text;
}

std::string scores_as_csv(std::span<const Score> scores) {
  std::string text =
      "window,method,calibration,ratio,windows,rmse,mape,nrmse,estimate_over_truth,coverage,"
      "width_over_truth,nrmse_of_constant\n";
  for (const Score& score : scores) {
    const Figures& figures = score.figures;
    text += fmt::format("{},{},{},{:.3f},{},{:.3f},{:.3f},{:.3f},{:.3f},{},{},{:.3f}\n", window_label(score),
                        score.method, score.calibration, score.ratio, figures.busy_windows, figures.rmse,
                        figures.mape, figures.nrmse, figures.estimate_over_truth,
                        interval_figure(score, figures.coverage, ""),
                        interval_figure(score, figures.width_over_truth, ""), figures.nrmse_of_constant);
  }
  return text;
}

}  // namespace ratecount::tools
