#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "processor/counting/learning/camera_ratio.hpp"
#include "processor/counting/learning/learner.hpp"
#include "processor/counting/timeline.hpp"

namespace ratecount::counting {

/// What a site's areas have learnt from head counts and cameras. Live counting and replays share it. An area
/// is known by its position in the settings.
class SiteLearning {
 public:
  struct OfArea {
    const AreaSettings* settings = nullptr;
    Learner learner;
    CameraRatio camera;
    std::optional<std::size_t> region;  ///< The calibration region whose ratio it uses.
  };

  /// `settings` must outlive it.
  explicit SiteLearning(const SiteSettings& settings);

  std::vector<OfArea>& areas() { return areas_; }
  const std::vector<OfArea>& areas() const { return areas_; }

  /// The area's calibration with a camera's ratio, if it counts with one. Otherwise its learner's holds.
  std::optional<Calibration> camera_calibration(std::size_t area) const;
  CalibrationGrade grade(std::size_t area) const;
  LearningSummary summary(std::size_t area) const;

  /// Passes an area's new results, ladders and traffic to its learner.
  void learn(std::size_t area, const Timeline::Output& output, bool replay);
  /// Takes a live result that is in step with the camera's counts.
  void learn_from_camera(std::size_t area, const Result& result);
  void see_camera(std::string_view topic, double people, Time arrival);
  /// See CameraRatio::resume().
  void resume_cameras(Time now);

 private:
  std::vector<OfArea> areas_;
};

}  // namespace ratecount::counting
