// The members of Site that give head counts to its areas' learners.

#include "processor/counting/site_state.hpp"

namespace ratecount {

HeadCountOutcome Site::add_head_count(std::string_view area, const SpotCount& count,
                                      const HeadCountDelivery& delivery) {
  counting::SharedState& shared = state_->shared;
  const std::optional<std::size_t> position = shared.find_area(area);
  if (!position) return HeadCountOutcome::unknown_area;
  counting::Learner& learner = shared.learning.areas()[*position].learner;
  const HeadCountOutcome outcome = learner.add_head_count(count, std::max(shared.now.wall, delivery.arrival),
                                                          state_->live.has_sensors(*position));
  if (!delivery.in_bulk) learner.refit_if_due();
  return outcome;
}

std::optional<std::string> Site::remove_head_count(std::uint64_t id) {
  for (counting::SiteLearning::OfArea& area : state_->shared.learning.areas()) {
    if (area.learner.remove_head_count(id)) return area.settings->name;
  }
  return std::nullopt;
}

std::vector<ScoredHeadCount> Site::head_counts(std::string_view area) const {
  const std::optional<std::size_t> position = state_->shared.find_area(area);
  if (!position) return {};
  return state_->shared.learning.areas()[*position].learner.head_counts();
}

std::optional<LearningSummary> Site::learning(std::string_view area) const {
  const std::optional<std::size_t> position = state_->shared.find_area(area);
  return position ? std::optional(state_->shared.learning.summary(*position)) : std::nullopt;
}

std::optional<Time> Site::newest_row(std::string_view area) const {
  const std::optional<std::size_t> position = state_->shared.find_area(area);
  return position ? state_->shared.learning.areas()[*position].learner.newest_row() : std::nullopt;
}

std::vector<Lesson> Site::take_lessons() {
  std::vector<Lesson> lessons;
  for (counting::SiteLearning::OfArea& area : state_->shared.learning.areas()) {
    if (std::optional<Lesson> lesson = area.learner.take_lesson()) lessons.push_back(std::move(*lesson));
  }
  return lessons;
}

void Site::restore_head_counts(std::string_view area, std::span<const std::string> states) {
  if (const auto position = state_->shared.find_area(area))
    state_->shared.learning.areas()[*position].learner.restore(states);
}

void Site::forget_learning(std::string_view area) {
  state_->replays.reset();
  state_->replay_ran_last = false;
  const std::optional<std::size_t> position = state_->shared.find_area(area);
  if (!position) return;
  counting::SiteLearning::OfArea& learnt = state_->shared.learning.areas()[*position];
  learnt.learner = counting::Learner(*learnt.settings);
  learnt.camera = {};
  state_->live.areas[*position].full_room = {};
}

std::string_view explain(HeadCountOutcome outcome) {
  constexpr std::string_view kTexts[] = {
      "The head count was accepted.",
      "There is no area of that name. Name a single area, not a group.",
      "That is not a possible head count. Give a number from 0 to 100000.",
      "The area already has this head count.",
      "That time is over 24 hours before the area's newest result. Use ratecount calibrate for older counts.",
      "That time lies in the future. Check the clock and the time zone.",
      "No sensor of the area was listening at that time. Check the sensors, and count again."};
  return kTexts[static_cast<std::size_t>(outcome)];
}

}  // namespace ratecount
