#include <fmt/format.h>
#include <unistd.h>

#include <fstream>
#include <iostream>
#include <list>
#include <map>
#include <memory>

#include "common/clock.hpp"
#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/cli/commands.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/tools/captures/inputs.hpp"
#include "processor/tools/simulation/output.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/times/times.hpp"

namespace ratecount::cli {
namespace {

struct SimulateOptions {
  tools::Scenario scenario;
  std::vector<std::string> outputs;
  std::string truth;
  std::string start;
  std::string duration = "24h";
  std::string pattern = "library";
  std::string stay = "90m";
  std::string intervals;
  std::string interval_mean = "60s";
  std::string interval_deviation;
  std::vector<std::string> gains;
  std::vector<std::string> clock_offsets;
};

// In the order of CrowdPattern and IntervalShape.
constexpr std::string_view kPatternNames = "library steady office lecture";
constexpr std::string_view kShapeNames = "exponential uniform lognormal";

/// Reads an option's value, and puts the option's name in front of any error.
template <class Read>
auto read_option(const char* option, const std::string& text, Read read) {
  try {
    return read(text);
  } catch (const UserError& error) {
    throw UserError(option, error);
  }
}

template <class Choice>
Choice read_choice(const char* option, const std::string& text, std::string_view names) {
  if (const auto place = tools::place_in(names, tools::ascii_lower(text))) return static_cast<Choice>(*place);
  throw UserError(fmt::format("{} cannot be {}", option, tools::quote_cell(text)),
                  fmt::format("Give one of: {}", names));
}

Duration parse_signed_duration(std::string_view text) {
  if (text.starts_with('-')) return -parse_duration(text.substr(1));
  return parse_duration(text.substr(text.starts_with('+') ? 1 : 0));
}

/// In whole seconds, like the true counts.
Time parse_start(const std::string& text) {
  const std::string relative = text.starts_with("now") ? text.substr(3) : text;
  Time start = system_time();
  if (relative.starts_with('-') || relative.starts_with('+')) {
    start += parse_signed_duration(relative);
  } else if (text != "now") {
    start = tools::parse_time(text.size() == 10 && text[4] == '-' ? text + " 00:00" : text, {"UTC"});
  }
  return std::chrono::floor<std::chrono::seconds>(start);
}

/// The sensor that SENSOR=VALUE names, and the value.
std::pair<tools::SimulatedSensor&, std::string> sensor_setting(const std::string& text,
                                                               tools::Scenario& scenario) {
  for (tools::SimulatedSensor& sensor : scenario.sensors) {
    if (text.starts_with(sensor.name + '=')) return {sensor, text.substr(sensor.name.size() + 1)};
  }
  throw UserError(fmt::format("{} names no sensor", tools::quote_cell(text)),
                  "Write SENSOR=VALUE for a sensor that has an --output SENSOR=FILE");
}

void add_simulated_sensors(const SimulateOptions& options, tools::Scenario& scenario) {
  scenario.sensors.clear();
  for (const std::string& output : options.outputs) {
    const std::string name = tools::split_argument(output).sensor;
    scenario.sensors.push_back({name.empty() ? fmt::format("sim{}", scenario.sensors.size() + 1) : name});
  }
  for (const std::string& text : options.gains) {
    const auto [sensor, value] = sensor_setting(text, scenario);
    const std::optional<double> gain = tools::number_in_cell(value);
    if (!gain)
      throw UserError(fmt::format("--gain: {} is not a number", tools::quote_cell(value)),
                      "Give dB, such as ap2=-6");
    sensor.gain = *gain;
  }
  for (const std::string& text : options.clock_offsets) {
    const auto [sensor, value] = sensor_setting(text, scenario);
    sensor.clock_offset = read_option("--clock-offset", value, parse_signed_duration);
  }
}

tools::Scenario scenario_of(const SimulateOptions& options) {
  tools::Scenario scenario = options.scenario;
  if (!options.start.empty()) scenario.start = read_option("--start", options.start, parse_start);
  scenario.duration = read_option("--duration", options.duration, parse_duration);
  scenario.pattern = read_choice<tools::CrowdPattern>("--pattern", options.pattern, kPatternNames);
  scenario.stay = read_option("--stay", options.stay, parse_duration);
  if (!options.intervals.empty()) {
    scenario.paper = {read_choice<tools::IntervalShape>("--intervals", options.intervals, kShapeNames),
                      read_option("--interval-mean", options.interval_mean, parse_duration)};
  }
  if (scenario.paper && !options.interval_deviation.empty()) {
    scenario.paper->deviation =
        read_option("--interval-deviation", options.interval_deviation, parse_duration);
  }
  add_simulated_sensors(options, scenario);
  tools::check_scenario(scenario);
  return scenario;
}

/// The files that one run writes. "-" is standard output.
class SimulationFiles {
 public:
  std::ostream& open(const std::filesystem::path& path) {
    if (!streams_.try_emplace(path.lexically_normal(), &std::cout).second) {
      throw UserError(fmt::format("two outputs go to {}", path.string()), "Give each its own file");
    }
    if (path == "-") return std::cout;
    std::ofstream& file = files_.emplace_back(path, std::ios::binary);
    if (!file) fail(path);
    return *(streams_[path.lexically_normal()] = &file);
  }

  void flush() {
    for (const auto& [path, stream] : streams_) {
      if (!stream->flush()) fail(path);
    }
  }

 private:
  [[noreturn]] static void fail(const std::filesystem::path& path) {
    throw UserError(fmt::format("cannot write {}: {}", path.string(), std::generic_category().message(errno)),
                    "Check the path, its permissions and the free space");
  }

  std::list<std::ofstream> files_;
  std::map<std::filesystem::path, std::ostream*> streams_;
};

void simulate(SimulateOptions options) {
  if (options.outputs.empty()) options.outputs = {"-"};
  const tools::Scenario scenario = scenario_of(options);
  check_replaceable("--truth", options.truth, "time,people,devices");
  SimulationFiles files;
  std::vector<std::ostream*> captures;
  for (const std::string& output : options.outputs) {
    captures.push_back(&files.open(tools::split_argument(output).path));
    if (captures.back() == &std::cout && isatty(STDOUT_FILENO) != 0) {
      throw UserError("a capture would garble this terminal",
                      "Give --output FILE, or pipe it into a program");
    }
  }
  if (!options.truth.empty()) tools::write_true_counts(scenario, files.open(options.truth));
  files.flush();
  const std::uint64_t frames = tools::write_simulated_captures(scenario, captures);
  files.flush();
  fmt::print(stderr, "{} simulated frames from {} to {}\n", frames, format_time(scenario.start),
             format_time(scenario.end()));
}

void add_crowd_options(CLI::App& command, SimulateOptions& options) {
  const auto add = [&](const char* name, auto& value, const char* type, const char* help) {
    return command.add_option(name, value, help)->type_name(type);
  };
  tools::Scenario& scenario = options.scenario;
  add("--seed", scenario.seed, "NUMBER", "The same seed gives the same bytes [1]");
  add("--start", options.start, "TIME",
      "A date or time (UTC by default), now, or an offset such as -24h [2025-01-06]");
  add("--duration", options.duration, "DURATION", "How long to simulate [24h]");
  add("--people", scenario.people, "NUMBER", "The room's capacity [30]");
  add("--pattern", options.pattern, "NAME",
      "library (people at any hour), steady, office or lecture [library]");
  add("--stay", options.stay, "DURATION", "The mean visit, for library and steady [90m]");
  add("--passers-by", scenario.passers_by, "NUMBER", "The most people in the corridor [a tenth of --people]");
  add("--fixed-devices", scenario.fixed_devices, "NUMBER", "Printers and the like [2]");
  add("--loss", scenario.loss, "SHARE", "The share of frames that each sensor misses [0.1]");
  add("--gain", options.gains, "SENSOR=DB", "Added to a sensor's signals");
  add("--clock-offset", options.clock_offsets, "SENSOR=DURATION", "How far a sensor's clock is ahead");
  CLI::Option* const intervals = add("--intervals", options.intervals, "SHAPE",
                                     "exponential, uniform or lognormal: follow the paper's assumptions");
  add("--interval-mean", options.interval_mean, "DURATION", "The mean interval [60s]")->needs(intervals);
  add("--interval-deviation", options.interval_deviation, "DURATION",
      "The intervals' standard deviation [the largest possible; half the mean for lognormal]")
      ->needs(intervals);
}

}  // namespace

void add_simulate_command(CLI::App& app) {
  const auto options = std::make_shared<SimulateOptions>();
  CLI::App& command =
      *app.add_subcommand("simulate", "Write a capture of a simulated crowd, with its true counts");
  command.add_option("-o,--output", options->outputs, "One pcap for each sensor [-, standard output]")
      ->type_name("[SENSOR=]FILE");
  command.add_option("--truth", options->truth, "Where to write time,people,devices as CSV")
      ->type_name("FILE");
  add_crowd_options(command, *options);
  command.footer(
      "Devices change address, share models and differ in rate, as real ones do. With --intervals, each\n"
      "person has one device with a fixed address, and passers-by, fixed devices and loss are off unless\n"
      "asked for.\n"
      "--start and --duration do not change the crowd, so consecutive spans join into one capture.\n\n"
      "Examples:\n"
      "  ratecount simulate -o day.pcap --truth day.csv\n"
      "  ratecount simulate --start -2h --duration 2h --people 200 | ratecount count -\n"
      "  ratecount simulate --intervals uniform --pattern steady | ratecount count --estimator paper -\n"
      "  ratecount simulate -o ap1=a.pcap -o ap2=b.pcap --gain ap2=-6 --clock-offset ap2=1.5s");
  command.callback([options] { simulate(*options); });
}

}  // namespace ratecount::cli
