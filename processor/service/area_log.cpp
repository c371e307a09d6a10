#include "processor/service/area_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace ratecount::service {
namespace {

/// Keeps the area in the set while the condition holds, and returns whether it has just begun to.
bool has_begun(std::set<std::string>& areas, const std::string& area, bool holds) {
  if (holds) return areas.insert(area).second;
  areas.erase(area);
  return false;
}

}  // namespace

void AreaLog::review(const std::string& area, Time now) {
  const LearningSummary learning = site_.learning(area).value_or(LearningSummary{});
  if (has_begun(not_fitting_, area, learning.no_longer_fits)) {
    log_.warn(
        now, area,
        fmt::format(
            R"(site "{}": the area "{}" no longer fits its calibration, as after a sensor was moved, added or )"
            "replaced. Give it a few head counts, or a new calibration file. If the latest counts are "
            "mistakes, undo them.",
            site_name_, area));
  }
  if (has_begun(stuck_cameras_, area, learning.camera_stuck)) {
    const auto settings = std::ranges::find(site_.settings().areas, area, &AreaSettings::name);
    log_warning(
        R"(site "{}": the camera of the area "{}", on {}, seems to be stuck at one count, so that time )"
        "is left out of the ratio. Check the camera.",
        site_name_, area, settings->camera.value().topic);
  }
  if (has_begun(passing_traffic_, area, learning.passing_traffic)) {
    log_.warn(
        now, area,
        fmt::format(R"(site "{}": most of what the area "{}" hears is passing traffic. Give it head counts )"
                    "when it is empty and when it is busy, or move its sensors further inside.",
                    site_name_, area));
  }
}

void AreaLog::review_channels(Time now) {
  const std::vector<std::string> before = std::exchange(off_calibration_, site_.areas_off_calibration());
  for (const std::string& area : off_calibration_) {
    if (std::ranges::find(before, area) != before.end()) continue;
    log_.warn(now, area,
              fmt::format("the area \"{}\" was calibrated on other channels, which voids its ratio. "
                          "Go back to those channels, or calibrate again.",
                          area));
  }
}

}  // namespace ratecount::service
