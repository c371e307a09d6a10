#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "processor/outputs/usage/time_zone.hpp"
#include "processor/outputs/usage/usage_log.hpp"

namespace ratecount {

/// The usage logs of a site's areas and groups, and the zone in which they are read.
class SiteUsage {
 public:
  using Logs = std::map<std::string, UsageLog, std::less<>>;

  explicit SiteUsage(TimeZone zone = {}) : zone_(std::move(zone)) {}

  /// See UsageLog::add().
  void add(const Result& result, Duration step, Time now) { logs_[result.area].add(result, step, now); }

  const TimeZone& zone() const { return zone_; }
  /// An empty log for a place that has had no result.
  const UsageLog& log(std::string_view place) const {
    static const UsageLog kEmpty;
    const auto found = logs_.find(place);
    return found == logs_.end() ? kEmpty : found->second;
  }

  const Logs& logs() const { return logs_; }
  void restore(Logs logs) { logs_ = std::move(logs); }

 private:
  TimeZone zone_;
  Logs logs_;
};

}  // namespace ratecount
