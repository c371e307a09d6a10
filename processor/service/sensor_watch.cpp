#include "processor/service/sensor_watch.hpp"

#include <fmt/core.h>

#include <array>

#include "common/time_text.hpp"
#include "processor/outputs/influx/line_protocol.hpp"

namespace ratecount {
namespace {

std::string_view advice_for(SensorState state) {
  switch (state) {
    case SensorState::silent:
      return "has stopped reporting. Check its power and its network.";
    case SensorState::offline:
      return "is offline.";
    case SensorState::deaf:
      return "reports, but its radio hears nothing. Run ratecount-sniffer --check on it.";
    case SensorState::flooded:
      return "hears a flood of new addresses, so its areas are degraded. Look for the transmitter near it.";
    case SensorState::wrong_key:
      return "has another key or date than its neighbours, and is left out. Give all sniffers the same key "
             "file, the same --rotate-at and a right clock.";
    case SensorState::wrong_clock:
      return "sends times that cannot be placed, and is left out. Give it a time server.";
    case SensorState::ok:
      break;
  }
  return "is reporting.";
}

struct Loss {
  std::uint64_t SensorCounters::* counter;
  std::string_view text;
};

constexpr std::array<Loss, 5> kLosses{{
    {&SensorCounters::late,
     "records came for windows that were already closed. For a live sensor, check its clock or raise "
     "max_wait. To replay several sensors together, list them in the area and give each one file; to count a "
     "file again, use a new state_dir."},
    {&SensorCounters::mistimed,
     "records had impossible times. Give the sensor a time server. A sender of your own needs \"sent\" to "
     "have its clock corrected, or \"replay\" for old records."},
    {&SensorCounters::wrong_key,
     "records were left out for a key or a date that differs from the other sniffers'."},
    {&SensorCounters::unassigned, "records belong to no area. Add the sensor to an area's sensors."},
    {&SensorCounters::lost_batches,
     "batches never arrived. Raise the broker's max_queued_messages, and switch on its persistence."},
}};

void compare(const SensorHealth& before, const SensorHealth& now, SensorWatch::News& news) {
  const bool gone = now.state == SensorState::offline || now.state == SensorState::silent;
  if (now.replay_finished && !before.replay_finished) {
    news.recoveries.push_back(fmt::format("the sensor \"{}\" has finished its replay.", now.name));
  }
  if (now.state != before.state && !(gone && now.replay_finished)) {
    (now.state == SensorState::ok ? news.recoveries : news.faults)
        .push_back(fmt::format("the sensor \"{}\" {}", now.name, advice_for(now.state)));
  }
  if (now.skew != before.skew && now.skew != Duration::zero()) {
    news.faults.push_back(fmt::format(
        "the clock of the sensor \"{}\" is {} {}. The skew is corrected; give it a time server.", now.name,
        format_duration(std::chrono::round<std::chrono::seconds>(std::chrono::abs(now.skew))),
        now.skew > Duration::zero() ? "ahead" : "behind"));
  }
  for (const auto& [counter, text] : kLosses) {
    if (now.counters.*counter <= before.counters.*counter) continue;
    news.losses.push_back(fmt::format("sensor \"{}\": {} {}", now.name,
                                      now.counters.*counter - before.counters.*counter, text));
  }
}

}  // namespace

void SensorWatch::assume(const std::vector<SensorHealth>& sensors) {
  known_.clear();
  for (const SensorHealth& sensor : sensors) known_.emplace(sensor.name, sensor);
}

SensorWatch::News SensorWatch::review(const std::vector<SensorHealth>& sensors) {
  News news;
  for (const SensorHealth& sensor : sensors) {
    SensorHealth& known = known_[sensor.name];
    compare(known, sensor, news);
    known = sensor;
  }
  if (known_.size() > sensors.size()) assume(sensors);  // Some were forgotten.
  return news;
}

std::string sensor_health_lines(std::string_view site, const std::vector<SensorHealth>& sensors, Time now) {
  std::string lines;
  for (const SensorHealth& sensor : sensors) {
    InfluxLine line("sensor_health");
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
    lines += line.at(now, Precision::seconds);
  }
  return lines;
}

}  // namespace ratecount
