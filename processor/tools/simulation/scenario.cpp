#include "processor/tools/simulation/scenario.hpp"

#include <cmath>
#include <set>

#include "common/error.hpp"
#include "common/names.hpp"
#include "processor/tools/simulation/intervals.hpp"

namespace ratecount::tools {
namespace {

void require(bool holds, const char* cause, const char* remedy) {
  if (!holds) throw UserError(cause, remedy);
}

void check_sensors(const std::vector<SimulatedSensor>& sensors) {
  require(!sensors.empty() && sensors.size() <= 64, "the number of sensors is out of range", "Give 1 to 64");
  std::set<std::string> names;
  for (const SimulatedSensor& sensor : sensors) {
    check_name("sensor", sensor.name);
    require(names.insert(sensor.name).second, "two sensors have the same name", "Name each sensor once");
    require(std::abs(sensor.gain) <= 60, "a sensor's gain is out of range", "Give -60 to 60 dB");
    require(std::chrono::abs(sensor.clock_offset) <= std::chrono::hours{1},
            "a sensor's clock offset is out of range", "Give an hour at most");
  }
}

}  // namespace

void check_scenario(const Scenario& scenario) {
  using namespace std::chrono;
  constexpr int kMost = 1'000'000;
  const auto within = [](int count) { return count >= 0 && count <= kMost; };
  require(scenario.duration > Duration::zero(), "the duration is not positive", "Give one such as 2h");
  require(scenario.start >= sys_days{year{1971} / 1 / 1} && scenario.end() <= sys_days{year{2100} / 1 / 1},
          "the span is out of range", "Keep the start and the duration within the years 1971 to 2099");
  require(within(scenario.people) && within(scenario.passers_by.value_or(0)) &&
              within(scenario.fixed_devices.value_or(0)),
          "a number of people or devices is out of range", "Give 0 to 1000000");
  require(scenario.stay >= minutes{1} && scenario.stay <= days{7}, "the stay is out of range",
          "Give 1m to 7d");
  require(scenario.loss.value_or(0) >= 0 && scenario.loss.value_or(0) <= 1, "the loss is not a share",
          "Give 0 to 1, such as 0.1 for one frame in ten");
  check_sensors(scenario.sensors);
  if (scenario.paper) IntervalLaw{*scenario.paper};
}

}  // namespace ratecount::tools
