#include "processor/service/sensor_log.hpp"

#include <fmt/format.h>

#include <array>
#include <utility>

#include "common/time_text.hpp"
#include "processor/outputs/alerts/sensor_facts.hpp"

namespace ratecount::service {
namespace {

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
    {&SensorCounters::unassigned,
     "records belong to no area. Give the sensor a room on the page, or add it to an area's sensors."},
    {&SensorCounters::lost_batches,
     "batches never arrived. Raise the broker's max_queued_messages, and switch on its persistence."},
}};

}  // namespace

void SensorLog::assume(const std::vector<SensorHealth>& sensors) {
  known_.clear();
  for (const SensorHealth& sensor : sensors) known_.emplace(sensor.name, sensor);
}

void SensorLog::review(const std::vector<SensorHealth>& sensors, Time now) {
  std::vector<std::string> recoveries;
  for (const SensorHealth& sensor : sensors) {
    SensorHealth& known = known_[sensor.name];
    compare(known, sensor, now, recoveries);
    known = sensor;
  }
  if (known_.size() > sensors.size()) assume(sensors);  // Some were forgotten.
  constexpr std::size_t kMostNamed = 5;
  if (recoveries.size() > kMostNamed)
    return log_info("{} more sensors of the site \"{}\" have reported.", recoveries.size(), site_);
  for (const std::string& text : recoveries) log_info("{}", text);
}

void SensorLog::compare(const SensorHealth& before, const SensorHealth& sensor, Time now,
                        std::vector<std::string>& recoveries) {
  const std::string& name = sensor.name;
  if (sensor.replay_finished && !before.replay_finished)
    recoveries.push_back(fmt::format("the sensor \"{}\" has finished its replay.", name));
  if (sensor.state != before.state && !(outputs::is_gone(sensor) && sensor.replay_finished)) {
    const auto [cause, remedy] = outputs::advice_for(sensor);
    std::string text =
        fmt::format("the sensor \"{}\" {}.{}{}", name, cause, remedy.empty() ? "" : " ", remedy);
    sensor.state == SensorState::ok ? recoveries.push_back(std::move(text)) : faults_.warn(now, name, text);
  }
  if (sensor.skew != before.skew && sensor.skew != Duration::zero()) {
    faults_.warn(
        now, name,
        fmt::format("the clock of the sensor \"{}\" is {} {}. The skew is corrected; give it a time server.",
                    name,
                    format_duration(std::chrono::round<std::chrono::seconds>(std::chrono::abs(sensor.skew))),
                    sensor.skew > Duration::zero() ? "ahead" : "behind"));
  }
  for (const auto& [counter, text] : kLosses) {
    if (sensor.counters.*counter <= before.counters.*counter) continue;
    // A new sensor may wait for its room for days.
    if (counter == &SensorCounters::unassigned && before.counters.unassigned > 0) continue;
    losses_.warn(
        now, name,
        fmt::format("sensor \"{}\": {} {}", name, sensor.counters.*counter - before.counters.*counter, text));
  }
}

void SensorLog::report_forgetting(const std::string& sensor, Site::Forgetting outcome, Time now) {
  if (outcome == Site::Forgetting::done) log_info("the sensor \"{}\" is forgotten.", sensor);
  if (outcome == Site::Forgetting::done || outcome == Site::Forgetting::unknown) return;
  faults_.warn(
      now, sensor,
      fmt::format("the sensor \"{}\" cannot be forgotten, because {}", sensor,
                  outcome == Site::Forgetting::listed
                      ? "an area lists it. Take it out of that area's sensors, and reload the service."
                      : "it still reports. Stop its sniffer first."));
}

}  // namespace ratecount::service
