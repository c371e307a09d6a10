#include "processor/counting/learning/site_learning.hpp"

#include <algorithm>

namespace ratecount::counting {

SiteLearning::SiteLearning(const SiteSettings& settings) {
  for (const AreaSettings& area : settings.areas) {
    OfArea& added = areas_.emplace_back(OfArea{.settings = &area, .learner = Learner(area)});
    if (!area.camera && area.ratio_from.empty()) continue;
    const std::string& region = area.ratio_from.empty() ? area.name : area.ratio_from;
    added.region = std::ranges::find(settings.areas, region, &AreaSettings::name) - settings.areas.begin();
  }
}

std::optional<Calibration> SiteLearning::camera_calibration(std::size_t area) const {
  const AreaSettings& settings = *areas_[area].settings;
  if (!areas_[area].region || settings.learn) return std::nullopt;
  const OfArea& region = areas_.at(*areas_[area].region);
  return region.camera.apply(settings.calibration, *region.settings->camera, settings.estimator);
}

CalibrationGrade SiteLearning::grade(std::size_t area) const {
  const std::optional<Calibration> borrowed = camera_calibration(area);
  return grade_of(borrowed ? *borrowed : areas_[area].learner.calibration());
}

LearningSummary SiteLearning::summary(std::size_t area) const {
  const Learner& learner = areas_[area].learner;
  LearningSummary summary = learner.summary();
  summary.calibration = grade(area);
  summary.camera_stuck = areas_[area].settings->camera && areas_[area].camera.is_stuck();
  if (!summary.learns) {
    const Calibration used = camera_calibration(area).value_or(learner.calibration());
    const double factor = 1 + kDeviationsFor95 * used.ratio_error;
    summary.ratio = {used.ratio, used.ratio / factor, used.ratio * factor};
  }
  return summary;
}

void SiteLearning::learn(std::size_t area, const Timeline::Output& output, bool replay) {
  Learner& learner = areas_[area].learner;
  learner.add_traffic(output.traffic);
  for (const Result& result : output.results) learner.add_result(result);
  for (const WindowLadder& ladder : output.ladders) learner.add_ladder(ladder, replay);
}

void SiteLearning::learn_from_camera(std::size_t area, const Result& result) {
  if (areas_[area].settings->camera) areas_[area].camera.learn(result, *areas_[area].settings);
}

void SiteLearning::see_camera(std::string_view topic, double people, Time arrival) {
  for (OfArea& area : areas_) {
    if (area.settings->camera && area.settings->camera->topic == topic) area.camera.see(arrival, people);
  }
}

void SiteLearning::resume_cameras(Time now) {
  for (OfArea& area : areas_) area.camera.resume(now);
}

}  // namespace ratecount::counting
