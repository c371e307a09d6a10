#include "processor/counting/site_state.hpp"

namespace ratecount {

std::optional<Calibration> Site::State::camera_calibration(const AreaSlot& slot) const {
  const AreaSettings& area = slot.area.settings();
  if (!slot.region || area.learn) return std::nullopt;
  const AreaSlot& region = areas[*slot.region];
  return region.camera.apply(area.calibration, *region.area.settings().camera, area.estimator);
}

CalibrationGrade Site::State::grade(const AreaSlot& slot) const {
  const std::optional<Calibration> borrowed = camera_calibration(slot);
  return grade_of(borrowed ? *borrowed : slot.learner.calibration());
}

void Site::State::learn(AreaSlot& slot, const Timeline::Output& output) {
  slot.learner.add(output.traffic);
  for (const Result& result : output.results) slot.learner.add(result);
  for (const WindowLadder& ladder : output.ladders) {
    slot.learner.add(ladder);
    if (slot.on_ladder) slot.on_ladder(ladder);
  }
}

void Site::observe_ladders(std::string_view area, const std::function<void(const WindowLadder&)>& observer) {
  if (State::AreaSlot* slot = state_->find_area(area)) slot->on_ladder = observer;
}

HeadCountOutcome Site::add_head_count(std::string_view area, const SpotCount& count) {
  State::AreaSlot* slot = state_->find_area(area);
  if (slot == nullptr) return HeadCountOutcome::unknown_area;
  return slot->learner.add_head_count(count, state_->now.wall, slot->area.is_live());
}

std::optional<std::string> Site::remove_head_count(std::uint64_t id) {
  for (State::AreaSlot& slot : state_->areas) {
    if (slot.learner.remove_head_count(id)) return slot.area.settings().name;
  }
  return std::nullopt;
}

std::vector<ScoredHeadCount> Site::head_counts(std::string_view area) const {
  const State::AreaSlot* slot = state_->find_area(area);
  return slot == nullptr ? std::vector<ScoredHeadCount>{} : slot->learner.head_counts();
}

std::optional<LearningSummary> Site::learning(std::string_view area) const {
  const State::AreaSlot* slot = state_->find_area(area);
  if (slot == nullptr) return std::nullopt;
  LearningSummary summary = slot->learner.summary();
  summary.calibration = state_->grade(*slot);
  if (!summary.learns) {
    const Calibration used = state_->camera_calibration(*slot).value_or(slot->learner.calibration());
    const double factor = 1 + kDeviationsFor95 * used.ratio_error;
    summary.ratio = {used.ratio, used.ratio / factor, used.ratio * factor};
  }
  return summary;
}

std::optional<Time> Site::newest_row(std::string_view area) const {
  const State::AreaSlot* slot = state_->find_area(area);
  return slot == nullptr ? std::nullopt : slot->learner.newest_row();
}

}  // namespace ratecount
