#include "processor/service/recent_losses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

namespace ratecount::service {
namespace {

struct KindOfLoss {
  std::string_view counter;
  std::string_view what;
  std::string_view remedy;
};

constexpr std::array kKindsOfLoss{
    KindOfLoss{"influxdb_dropped", "Points were dropped from InfluxDB's backlog",
               "Keep InfluxDB running, or raise backlog_mb in [influxdb]"},
    KindOfLoss{"influxdb_damaged", "Damaged stretches of InfluxDB's backlog were skipped", "Check the disk"},
    KindOfLoss{"messages_failed", "Messages were lost to a damaged journal or an internal error",
               "The log says which. Check the disk, or report the error"},
    KindOfLoss{"headcounts_unsaved", "Head counts were not used because they could not be saved",
               "Free some space, and send them again with their times"},
    KindOfLoss{"database_lost", "Results could not be stored in the site's database",
               "The log says why. Free some space, or report the error"},
    KindOfLoss{"mqtt_lost", "Results and other outgoing MQTT messages were dropped from a full queue",
               "Check that the broker runs and keeps up"},
    KindOfLoss{"batches_over_sensor_limit", "Batches were refused because the site has too many sensors",
               "Forget the retired sensors, or split the site"},
    KindOfLoss{"bacnet_damaged", "The file of BACnet subscriptions was damaged",
               "Let the controllers subscribe again, and check the disk"},
};

}  // namespace

void RecentLosses::add_status(const StatusList& list, Time now) {
  std::string problem;
  for (const outputs::Metric& metric : list.status.metrics) {
    const auto kind = std::ranges::find(kKindsOfLoss, metric.name, &KindOfLoss::counter);
    if (kind == kKindsOfLoss.end() || metric.site != list.site || metric.value == 0) continue;
    Rise& rise = latest_[metric.name];
    // A clock that is set back must not prolong the report.
    if (metric.value > rise.total || now < rise.seen) rise = {metric.value, now};
    if (now - rise.seen >= kReportedFor) continue;
    problem += fmt::format("{} ({:.0f} since the start). {}. ", kind->what, rise.total, kind->remedy);
  }
  if (!problem.empty()) problem += "This report ends an hour after the last loss, or at a restart.";
  list.check("losses", std::move(problem));
}

}  // namespace ratecount::service
