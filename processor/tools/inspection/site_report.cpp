#include "processor/tools/inspection/site_report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "processor/counting/learning/weighted_people.hpp"
#include "processor/tools/inspection/survey.hpp"

namespace ratecount::tools {
namespace {

struct SurveyedSite {
  std::map<std::string, Survey> areas;
  std::uint64_t fixed_bursts = 0;
  std::uint64_t flood = 0;
  std::vector<std::string> off_calibration;
};

SurveyedSite survey_site(const SiteSettings& settings, const Recording& recording) {
  SurveyedSite surveyed;
  for (const AreaSettings& area : settings.areas) surveyed.areas.try_emplace(area.name, area);
  Site site(settings);
  site.observe_bursts(
      [&](const std::string& area, const Burst& burst) { surveyed.areas.at(area).add(burst); });
  count_recording(site, recording);
  surveyed.fixed_bursts = site.counters().fixed_bursts;
  surveyed.off_calibration = site.areas_off_calibration();
  for (const SensorHealth& sensor : site.health()) surveyed.flood += sensor.counters.flood;
  return surveyed;
}

bool listens_to(const AreaSettings& area, const std::string& sensor) {
  return area.sensors.empty() || std::ranges::count(area.sensors, sensor) > 0;
}

/// One area for each sensor, with the settings of its first real area but no boundary, offset or exclusion.
SiteSettings each_sensor_alone(const SiteSettings& settings, const std::set<std::string>& sensors) {
  SiteSettings alone{.rotate_at = settings.rotate_at};
  for (const std::string& sensor : sensors) {
    const auto found =
        std::ranges::find_if(settings.areas, [&](const auto& area) { return listens_to(area, sensor); });
    const AreaSettings& like = found == settings.areas.end() ? settings.areas.front() : *found;
    alone.areas.push_back({.name = sensor,
                           .sensors = {sensor},
                           .window = like.window,
                           .step = like.step,
                           .estimator = like.estimator,
                           .bursts = like.bursts,
                           .paper = like.paper,
                           .exclude_fixed = false,
                           .calibration = like.calibration});
  }
  return alone;
}

bool has_boundary(const AreaSettings& area, const SiteSettings& settings) {
  const auto adjoins = [&](const AreaSettings& other) {
    return std::ranges::count(other.boundary.adjoins, area.name) > 0;
  };
  return area.boundary.min_signal || area.boundary.geofence || !area.boundary.adjoins.empty() ||
         std::ranges::any_of(settings.areas, adjoins);
}

std::string site_heading(const std::string& title) { return fmt::format("\n== {} ==\n", title); }

}  // namespace

std::string describe_site(const SiteSettings& configured, const Recording& recording) {
  SiteSettings settings = configured;
  for (AreaSettings& area : settings.areas) area = counting::with_one_boundary(area);
  std::set<std::string> sensors;
  for (const auto& [sensor, batch] : recording.batches) sensors.insert(sensor);
  const SurveyedSite alone = survey_site(each_sensor_alone(settings, sensors), recording);
  std::string text;
  for (const auto& [sensor, survey] : alone.areas) {
    text += site_heading("Sensor " + sensor) + describe_findings(survey.findings());
  }

  const SurveyedSite site = survey_site(settings, recording);
  for (const AreaSettings& area : settings.areas) {
    std::vector<std::string> heard;
    std::ranges::copy_if(sensors, std::back_inserter(heard),
                         [&](const auto& name) { return listens_to(area, name); });
    if (heard.size() == 1 && !has_boundary(area, settings) && site.fixed_bursts == 0) continue;
    text += site_heading(fmt::format("Area {}", area.name));
    text += heard.empty() ? "  None of its sensors is among the inputs.\n"
                          : fmt::format("  sensors    {}\n{}", fmt::join(heard, ", "),
                                        describe_findings(site.areas.at(area.name).findings()));
  }
  if (site.fixed_bursts > 0)
    text += fmt::format("\nThe areas leave out {} bursts of fixed devices.\n", site.fixed_bursts);
  if (alone.flood > 0)
    text += fmt::format("\n{} frames in a flood of addresses are left out.\n", alone.flood);
  for (const std::string& area : site.off_calibration) {
    text += fmt::format("\nThe area {} was calibrated on other channels. Calibrate it again.\n", area);
  }
  return text.erase(0, 1);
}

}  // namespace ratecount::tools
