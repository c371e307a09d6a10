#pragma once

#include <set>
#include <string>
#include <vector>

#include "processor/counting/site.hpp"
#include "processor/service/source_log.hpp"

namespace ratecount::service {

/// Logs each doubt about an area's calibration when it begins, with a remedy.
class AreaLog {
 public:
  /// `site` must outlive it.
  AreaLog(std::string site_name, const Site& site) : site_name_(std::move(site_name)), site_(site) {}

  /// Logs if the area no longer fits its calibration, has a stuck camera, or hears mostly passing traffic.
  void review(const std::string& area, Time now);
  /// Logs the areas that are heard on other channels than they were calibrated on.
  void review_channels(Time now);

  std::size_t areas_off_calibration() const { return off_calibration_.size(); }

 private:
  std::string site_name_;
  const Site& site_;
  std::set<std::string> not_fitting_;
  std::set<std::string> stuck_cameras_;
  std::set<std::string> passing_traffic_;
  std::vector<std::string> off_calibration_;
  SourceLog log_;
};

}  // namespace ratecount::service
