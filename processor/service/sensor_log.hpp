#pragma once

#include <map>
#include <string>
#include <vector>

#include "processor/counting/site.hpp"
#include "processor/service/source_log.hpp"

namespace ratecount::service {

/// Logs what has changed about a site's sensors, each time with a remedy.
class SensorLog {
 public:
  explicit SensorLog(std::string site) : site_(std::move(site)) {}

  /// Takes a restored state as the baseline, so that its counters are not logged as changes.
  void assume(const std::vector<SensorHealth>& sensors);
  void review(const std::vector<SensorHealth>& sensors, Time now);
  void report_forgetting(const std::string& sensor, Site::Forgetting outcome, Time now);

 private:
  void compare(const SensorHealth& before, const SensorHealth& sensor, Time now,
               std::vector<std::string>& recoveries);

  std::string site_;
  std::map<std::string, SensorHealth> known_;
  SourceLog faults_;  ///< Changes of state or of the clock.
  SourceLog losses_;  ///< Counters that have risen.
};

}  // namespace ratecount::service
