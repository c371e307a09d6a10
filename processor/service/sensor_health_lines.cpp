#include "processor/service/sensor_health_lines.hpp"

#include <algorithm>

#include "processor/outputs/influx/line_protocol.hpp"

namespace ratecount::service {

std::string sensor_health_lines(std::string_view site, const std::vector<SensorHealth>& sensors, Time now) {
  std::string lines;
  for (const SensorHealth& sensor : sensors) {
    outputs::InfluxLine line("sensor_health");
    line.tag("sensor", sensor.name).tag("site", site).text("state", name_of(sensor.state));
    line.integer("up", sensor.state == SensorState::ok ? 1 : 0).number("skew", to_seconds(sensor.skew));
    if (sensor.last_heard)
      line.number("silent_for", to_seconds(std::max(now - *sensor.last_heard, Duration{})));
    const SensorCounters& counters = sensor.counters;
    const SnifferTotals& totals = sensor.totals;
    for (const auto& [name, value] : {std::pair{"records", counters.records},
                                      {"without_signal", counters.without_signal},
                                      {"late", counters.late},
                                      {"mistimed", counters.mistimed},
                                      {"flood", counters.flood},
                                      {"wrong_key", counters.wrong_key},
                                      {"unassigned", counters.unassigned},
                                      {"duplicate_batches", counters.duplicate_batches},
                                      {"lost_batches", counters.lost_batches},
                                      {"frames", totals.frames},
                                      {"damaged", totals.damaged},
                                      {"ignored", totals.ignored},
                                      {"missed", totals.missed},
                                      {"overflow", totals.overflow}}) {
      line.integer(name, static_cast<std::int64_t>(value));
    }
    lines += line.at(now, outputs::Precision::seconds);
  }
  return lines;
}

}  // namespace ratecount::service
