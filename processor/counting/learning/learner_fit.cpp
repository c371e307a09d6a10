// How a learner comes to its calibration.

#include <algorithm>
#include <cmath>
#include <ranges>

#include "processor/counting/learning/learner.hpp"
#include "processor/counting/learning/weighted_people.hpp"

namespace ratecount::counting {

OwnFindings Learner::own_findings() const {
  const Stayers& stayers = surroundings_.stayers();
  const bool learns_limit = settings_->learn && settings_->has_ladder();
  return {stayers.are_known(), learns_limit ? stayers.limit() : std::nullopt, stayers.move()};
}

void Learner::add_votes(std::span<const Vote> votes, Time time, bool replay) {
  if (settings_->estimator == EstimatorName::paper) return;
  const auto findings = [this] {
    return std::pair(own_findings(), surroundings_.stayers().move_is_recent());
  };
  const auto before = findings();
  surroundings_.add(votes, time, replay);
  refit_due_ = refit_due_ || findings() != before;
}

void Learner::hear_with(SensorSet sensors, Time time) {
  constexpr Duration kInstallation = std::chrono::days{1};
  if (!configured_.since) configured_.since = time;
  if (surroundings_.hear_with(sensors)) {
    refit_due_ = true;
    configured_.sensors_changed = time;
  }
  // The sensors of an area that lists none join one by one.
  if (!configured_.sensors.is_known() ||
      (settings_->sensors.empty() && time - *configured_.since < kInstallation))
    configured_.sensors = sensors;
  for (Entry& entry : entries_) {
    if (entry.sensors.is_known() || !sensors.is_known()) continue;
    entry.sensors = sensors;
    entry.changed = refitted_ = true;
  }
}

void Learner::refit_if_due() {
  if (refit_due_) refit();
}

HeadCountFit Learner::fit_entries(const OwnFindings& own, std::optional<std::uint64_t> id_limit) const {
  std::vector<Observation> observations;
  for (const Entry& entry : entries_) {
    if (!is_usable(entry) || (id_limit && entry.count.id >= *id_limit)) continue;
    observations.push_back({.time = entry.count.time,
                            .people = entry.count.people,
                            .devices = entry.heard->devices,
                            .sides = entry.heard->sides,
                            .other_sensors = entry.sensors.differs_from(surroundings_.sensors())});
  }
  return fit_latest(prior_weights(settings_->calibration, own.limit), observations,
                    {own.known && settings_->has_ladder(), own.move, settings_->space.capacity});
}

void Learner::refit() {
  refitted_ = true;
  refit_due_ = false;
  if (!settings_->learn) {
    fit_ = {.calibration = settings_->calibration, .no_longer_fits = configured_no_longer_fits()};
    fit_.calibration.doubtful = fit_.calibration.doubtful || fit_.no_longer_fits;
    return;
  }
  fit_ = fit_entries(own_findings(), std::nullopt);
  // A move is reported even where no head count has been learnt from yet.
  if (!fit_.calibration.measured && surroundings_.stayers().move_is_recent()) fit_.no_longer_fits = true;
  auto verdict = fit_.verdicts.begin();
  for (Entry& entry : entries_) {
    const HeadCountFit::Verdict found = is_usable(entry) ? *verdict++ : HeadCountFit::Verdict{};
    entry.used = found.used;
    entry.fits = found.fits;
  }
}

bool Learner::configured_no_longer_fits() const {
  constexpr int kCountsToDecide = 3;
  const bool from_camera = settings_->camera || !settings_->ratio_from.empty();
  if (!configured_.since || from_camera || grade_of(settings_->calibration) == CalibrationGrade::none)
    return false;
  std::optional<Time> changed;
  if (configured_.sensors.differs_from(surroundings_.sensors())) changed = configured_.sensors_changed;
  if (const auto& move = surroundings_.stayers().move(); move && move->time > *configured_.since)
    changed = std::max(changed.value_or(move->time), move->time);

  // The latest counts of people, from separate occasions, decide. If all fit, so does the calibration, even
  // after a change. If all miss on one side, it does not, even without one.
  int counts = 0;
  int sides = 0;
  int misses = 0;
  Time earlier_occasion = Time::max();
  for (const Entry& entry : entries_ | std::views::reverse) {
    if (counts == kCountsToDecide || entry.count.time < changed.value_or(*configured_.since)) break;
    if (!entry.before || entry.sensor_missing || !is_busy(entry.count.people) ||
        entry.count.time > earlier_occasion)
      continue;
    earlier_occasion = entry.count.time - kSamePeople;
    ++counts;
    const double error = entry.before->value - entry.count.people;
    if (std::abs(error) <= kDeviationsFor95 * std::sqrt(kTypicalSpread.variance(entry.count.people)))
      continue;
    ++misses;
    sides += error > 0 ? 1 : -1;
  }
  if (counts == kCountsToDecide && misses == 0) return false;
  return changed || std::abs(sides) == kCountsToDecide;
}

void Learner::rescore_after(std::uint64_t id) {
  std::size_t rescored = 0;
  for (Entry& entry : entries_ | std::views::reverse) {
    if (!settings_->learn || entry.count.id < id || !entry.shown || ++rescored > kScoredHeadCounts) continue;
    const Calibration then = fit_entries(entry.shown->own, entry.count.id).calibration;
    entry.before = weighted_people(then, entry.shown->devices, entry.shown->devices_sd);
    entry.changed = true;
  }
}

}  // namespace ratecount::counting
