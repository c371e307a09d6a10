#include "processor/tools/calibration/warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "common/time_text.hpp"

namespace ratecount::tools {
namespace {

/// What is wrong with the head counts themselves.
void doubt_head_counts(const Truth& truth, const Evidence& evidence, const counting::HeadCountFit& fit,
                       std::vector<std::string>& warnings) {
  constexpr std::ptrdiff_t kEnoughCounts = 3;
  constexpr std::size_t kMostListed = 5;
  const bool only_spots = truth.has_only_spots();
  if (std::ranges::count_if(evidence.observations, &counting::Observation::busy) < kEnoughCounts) {
    warnings.push_back(fmt::format(
        "there is too little evidence: {}. The ratio is still partly a guess, and the figures above say "
        "little. Count again at other times.",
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

void find_weaknesses(const CalibrationResult& result, double heard_ratio,
                     std::vector<std::string>& warnings) {
  const auto warn_if = [&](bool condition, std::string text) {
    if (condition) warnings.push_back(std::move(text));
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

std::vector<std::string> calibration_warnings(const CalibrationResult& result, const Truth& truth,
                                              const Evidence& evidence, const counting::HeadCountFit& fit,
                                              double heard_ratio) {
  std::vector<std::string> warnings;
  doubt_head_counts(truth, evidence, fit, warnings);
  name_unheard_counts(evidence.unheard, warnings);
  find_weaknesses(result, heard_ratio, warnings);
  return warnings;
}

}  // namespace ratecount::tools
