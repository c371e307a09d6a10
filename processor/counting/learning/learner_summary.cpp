// The members of Learner that report its head counts and its calibration.

#include <algorithm>
#include <cmath>

#include "processor/counting/learning/learner.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::counting {
namespace {

MeasuredAccuracy accuracy_of(const std::vector<ScoredHeadCount>& counts) {
  MeasuredAccuracy accuracy;
  double busy = 0;
  double people = 0;
  double squares = 0;
  for (auto each = counts.rbegin(); each != counts.rend() && accuracy.counts < Learner::kScoredHeadCounts;
       ++each) {
    if (!each->before) continue;
    const double counted = each->count.people;
    const double error = each->before->value - counted;
    ++accuracy.counts;
    if (each->before->low <= counted && counted <= each->before->high) ++accuracy.within_range;
    accuracy.mean_error += (std::abs(error) - accuracy.mean_error) / static_cast<double>(accuracy.counts);
    if (!is_busy(counted)) continue;
    busy += 1;
    people += counted;
    squares += error * error;
  }
  if (busy > 0) accuracy.nrmse = std::sqrt(squares / busy) / (people / busy);
  return accuracy;
}

Estimate ratio_of(const Calibration& calibration) {
  double mean = 0;
  double squares = 0;
  for (const LimitWeight& limit : calibration.limits) {
    mean += limit.weight * std::log(limit.ratio);
    squares += limit.weight * (std::pow(std::log(limit.ratio), 2) + limit.ratio_error * limit.ratio_error);
  }
  const double margin = kDeviationsFor95 * std::sqrt(std::max(0.0, squares - mean * mean));
  return {calibration.ratio, std::min(calibration.ratio, std::exp(mean - margin)),
          std::max(calibration.ratio, std::exp(mean + margin))};
}

}  // namespace

std::vector<ScoredHeadCount> Learner::head_counts() const {
  std::vector<ScoredHeadCount> counts;
  counts.reserve(entries_.size());
  for (const Entry& entry : entries_) {
    const bool missing = entry.sensor_missing;
    counts.push_back({entry.count, missing ? std::nullopt : entry.before, entry.waiting && !missing,
                      entry.fits, entry.used, missing});
  }
  return counts;
}

LearningSummary Learner::summary() const {
  const std::vector<ScoredHeadCount> counts = head_counts();
  LearningSummary summary{
      .learns = settings_->learn,
      .head_counts = counts.size(),
      .people = newest_estimate(live_->newest ? *live_ : *replayed_),
      .accuracy = accuracy_of(counts),
      .next = NextCount::any,
      .no_longer_fits = fit_.no_longer_fits,
      .passing_traffic = surroundings_.traffic.dominates(),
      .head_counts_used = static_cast<std::size_t>(std::ranges::count_if(counts, &ScoredHeadCount::used)),
      .background = calibration().background,
      .own = own_findings()};
  if (!summary.learns) return summary;
  summary.ratio = ratio_of(calibration());
  if (settings_->has_ladder()) {
    const auto limit = [&](double share) { return limit_of_rung(rung_at_share(calibration(), share)); };
    summary.limit = {limit(0.5), limit(0.025), limit(0.975)};
  }
  const auto has_count = [&](bool busy) {
    return std::ranges::any_of(counts, [&](const ScoredHeadCount& each) {
      return (each.used || each.waiting) && is_busy(each.count.people) == busy;
    });
  };
  // A second count of the empty area turns what was heard at the first into its background.
  const auto is_empty = [](const Entry& entry) { return entry.heard && !is_busy(entry.count.people); };
  const auto first_empty = std::ranges::find_if(entries_, is_empty);
  const bool needs_background =
      std::ranges::count_if(entries_, is_empty) == 1 &&
      weighted_people(calibration(), first_empty->heard->devices).value >= settings_->occupied.on;
  if (has_count(true) && (needs_background || (!has_count(false) && settings_->has_ladder()))) {
    summary.next = NextCount::empty;
  } else if (grade_of(calibration()) != CalibrationGrade::good) {
    summary.next = NextCount::busy;
  }
  return summary;
}

}  // namespace ratecount::counting
