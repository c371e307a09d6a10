#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>

#include "common/error.hpp"
#include "common/files.hpp"
#include "processor/cli/capture_options.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/config/geofence_file.hpp"
#include "processor/tools/geofence/training.hpp"

namespace ratecount::cli {
namespace {

struct GeofenceOptions {
  CaptureOptions capture;
  std::vector<std::string> inside;
  std::vector<std::string> outside;
  std::string output;
  unsigned seed = 1;
};

/// The model is tied to its sensors' names, so a name that parse_inputs() made up will not do.
std::vector<std::string> named_sensors(const std::vector<std::string>& arguments,
                                       const config::Config& config, const tools::TableOptions& tables) {
  const bool all_listed =
      std::ranges::none_of(config.counting.areas, [](const auto& area) { return area.sensors.empty(); });
  for (const std::string& argument : arguments) {
    if (all_listed || !tools::split_argument(argument).sensor.empty()) continue;
    throw UserError(fmt::format("a geofence must know which sensor heard {}", argument),
                    fmt::format("Write SENSOR={}, with the name that its sniffer has", argument));
  }
  std::set<std::string> sensors;
  for (const tools::CaptureInput& input : tools::parse_inputs(arguments, config.counting, tables))
    sensors.insert(input.sensor);
  return {sensors.begin(), sensors.end()};
}

/// The bursts as the engine assembles them when it counts, without those of fixed devices.
std::vector<tools::GeofenceSample> geofence_samples(const tools::Recording& recording,
                                                    const std::vector<std::string>& sensors,
                                                    const SiteSettings& settings) {
  Site site({.areas = {{.sensors = sensors, .bursts = settings.areas.front().bursts}},
             .rotate_at = settings.rotate_at});
  std::vector<tools::GeofenceSample> samples;
  bool shared = false;
  site.observe_bursts([&](const std::string&, const Burst& burst) {
    config::SignalVector signals(sensors.size(), kUnknownSignal);
    for (const auto& [sensor, dbm] : burst.signals.entries()) {
      const auto place = std::ranges::find(sensors, site.sensor_name(sensor)) - sensors.begin();
      signals.at(static_cast<std::size_t>(place)) = dbm;
    }
    shared |= burst.signals.entries().size() > 1;
    samples.push_back({burst.start, burst.id, std::move(signals)});
  });
  tools::count_recording(site, recording);
  if (sensors.size() > 1 && !shared && !samples.empty()) {
    print_warning(
        "on one side, no burst was heard by two sensors. Check that their captures are from the same "
        "time, and that their clocks agree.");
  }
  return samples;
}

void make_geofence(const GeofenceOptions& options) {
  check_replaceable("--output", options.output, config::kGeofenceMark);
  const config::Config config = options.capture.config();
  const tools::TableOptions tables = options.capture.tables(config);
  const std::vector<std::string> sensors = named_sensors(options.inside, config, tables);
  if (const auto outside = named_sensors(options.outside, config, tables); outside != sensors) {
    throw UserError(fmt::format("--inside has the sensors {}, but --outside has {}", fmt::join(sensors, ", "),
                                fmt::join(outside, ", ")),
                    "Give each sensor's capture on both sides, even one that heard nothing");
  }
  auto inside = geofence_samples(options.capture.load(options.inside, config), sensors, config.counting);
  auto outside = geofence_samples(options.capture.load(options.outside, config), sensors, config.counting);
  const tools::TrainedGeofence trained =
      tools::train_geofence(sensors, std::move(inside), std::move(outside), options.seed);
  print_output(tools::describe_training(trained));
  if (options.output.empty())
    return print_output("\nNothing was written. Give --output FILE to keep the model.\n");
  write_file(options.output, config::format_geofence_model(trained.model), "geofence");
  print_output(fmt::format("\nTo use it, add to the [[area]] of {}:\n  geofence = \"{}\"\n",
                           fmt::join(sensors, ", "), options.output));
}

}  // namespace

void add_geofence_command(CLI::App& app) {
  const auto options = std::make_shared<GeofenceOptions>();
  CLI::App& command =
      *app.add_subcommand("geofence", "Learn an area's boundary from captures taken inside and outside");
  command.add_option("--inside", options->inside, "Captures from while the phones were inside the area")
      ->type_name("SENSOR=FILE")
      ->required();
  command.add_option("--outside", options->outside, "The same sensors' captures from while it was empty")
      ->type_name("SENSOR=FILE")
      ->required();
  command.add_option("-o,--output", options->output, "Where to write the model")->type_name("FILE");
  command.add_option("--seed", options->seed, "Chooses the bursts to train on [1]")->type_name("NUMBER");
  options->capture.add_to(command);
  command.footer(
      "Trains a support vector machine on each burst's signals at all sensors, and prints its\n"
      "cross-validated accuracy beside that of a plain signal limit. An area with the model counts each\n"
      "burst by its probability of being inside.\n\n"
      "Example:\n"
      "  ratecount geofence --inside ap1=in1.pcap ap2=in2.pcap --outside ap1=out1.pcap ap2=out2.pcap -o "
      "lab.geofence");
  command.callback([options] { make_geofence(*options); });
}

}  // namespace ratecount::cli
