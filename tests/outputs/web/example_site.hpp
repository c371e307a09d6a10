#pragma once

#include <string>
#include <vector>

#include "processor/history/store/places.hpp"
#include "processor/outputs/web/routes.hpp"
#include "tests/outputs/web/answers.hpp"
#include "tests/outputs/web/listed_head_counts.hpp"
#include "tests/support/temp_dir.hpp"

namespace ratecount::test {

using namespace std::chrono_literals;

inline constexpr Time kNoon = std::chrono::sys_days{std::chrono::year{2026} / 3 / 12} + 12h;
inline constexpr Time kOldNoon = std::chrono::sys_days{std::chrono::year{2024} / 3 / 14} + 12h;
inline constexpr const char* kOddName = R"(<img src=x> "Café", & 'co')";
inline constexpr const char* kExampleToken = "0123456789abcdef";

inline Result counted(std::string area, Time time, double people, Status status = Status::ok) {
  return {.time = time,
          .area = std::move(area),
          .status = status,
          .window = 15min,
          .count = Count{.devices = 2 * people,
                         .devices_sd = 1.5,
                         .people = people,
                         .people_low = 0.75 * people,
                         .people_high = 1.25 * people,
                         .occupied = people >= 1,
                         .bursts = 70},
          .calibration = CalibrationGrade::good};
}

inline Result no_data(std::string area, Time time) { return {.time = time, .area = std::move(area)}; }

inline SiteSettings example_settings() {
  return {.areas = {{.name = "lab", .sensors = {"ap1"}, .space = {.capacity = 40}},
                    {.name = "hall", .sensors = {"ap2"}, .space = {.capacity = 100}},
                    {.name = kOddName}},
          .groups = {{.name = "floor", .areas = {"lab", "hall"}}}};
}

/// Routes over a site whose results, sensors, status and clock a test sets.
struct ExampleSite {
  explicit ExampleSite(const SiteSettings& settings = example_settings(), std::string name = "campus")
      : present(settings, kNoon), latest(std::move(name), settings, present, triggers) {
    archive.add([places = configured_places(settings)](Database& database) {
      adopt_places(database, places, kNoon);
    });
  }

  /// As if it came just after its window.
  void add(const Result& result) {
    present.take(result, result.time);
    latest.add(result, std::max(now, result.time));
    if (result.count) archive.add({row_of(result, latest.find(result.area)->step)});
  }

  void switch_fan_to_high() { triggers.switch_all_to_safe(now); }

  WebSite web_site() {
    return {&latest, [this] { return sensors; }, &head_counts, kExampleToken, loopback_networks(), {},
            &archive};
  }

  TempDir folder;
  Archive archive{folder.path(), "campus"};
  Present present;
  Triggers triggers{"campus", {{.name = "fan", .area = "lab", .levels = {{.name = "high"}}}}};
  LatestResults latest;
  ListedHeadCounts head_counts;
  std::vector<SensorHealth> sensors{
      {.name = "ap1",
       .state = SensorState::ok,
       .last_heard = kNoon - 2s,
       .counters = {.records = 1200, .late = 3}},
      {.name = "ap2", .state = SensorState::deaf, .last_heard = kNoon - 10min, .skew = -3h},
      {.name = kOddName}};
  ServiceStatus status{.checks = {{.name = "broker"}, {.name = "influxdb"}}};
  Time now = kNoon;
  Routes routes{{web_site()}, [this] { return status; }, [this] { return now; }};
};

}  // namespace ratecount::test
