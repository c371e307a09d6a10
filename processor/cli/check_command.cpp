#include <fmt/format.h>
#include <fmt/ranges.h>

#include <filesystem>
#include <memory>
#include <optional>

#include "common/clock.hpp"
#include "common/error.hpp"
#include "common/files.hpp"
#include "common/time_text.hpp"
#include "processor/cli/commands.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/config/config.hpp"
#include "processor/config/double_counting.hpp"
#include "processor/outputs/bacnet/ede.hpp"
#include "processor/outputs/bacnet/point_list.hpp"
#include "processor/service/storage/maintenance.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::cli {
namespace {

struct CheckOptions {
  std::string config;
  bool plugin = false;
  bool points = false;
  std::optional<std::string> ede_folder;
};

std::string describe_calibration(const AreaSettings& area) {
  if (area.has_ladder())
    return area.learn ? "learns its signal limit and ratio from head counts"
                      : "weighs signal limits and ratios as calibrated";
  const std::optional<double>& limit = area.boundary.min_signal;
  return (limit ? fmt::format("from {} dBm; ", *limit) : "no signal limit; ") +
         (area.learn ? "learns its ratio from head counts"
                     : fmt::format("{:.3g} devices per person", area.calibration.ratio));
}

std::string describe_area(const AreaSettings& area) {
  return fmt::format("area {}: {}; {}{} every {}; {}\n", area.name,
                     area.sensors.empty() ? "every sensor" : fmt::to_string(fmt::join(area.sensors, ", ")),
                     area.target_error ? "up to " : "", format_duration(area.window),
                     format_duration(area.step), describe_calibration(area));
}

std::string describe_alerts(const outputs::AlertSettings& alerts) {
  std::string text = fmt::format("alerts after {}: on the page and by MQTT", format_duration(alerts.after));
  if (alerts.webhook) text += "; to the webhook at " + alerts.webhook->authority();
  if (alerts.email) text += fmt::format("; by e-mail to {}", fmt::join(alerts.email->to, ", "));
  return text + "\n";
}

const outputs::BacnetSettings& bacnet_settings_of(const config::Config& config) {
  if (!config.bacnet) {
    throw UserError(fmt::format("{} has no [bacnet] table, so there are no points", config.file.string()),
                    "Add one with listen and device");
  }
  return *config.bacnet;
}

std::string bacnet_points(const config::Config& config) {
  const outputs::BacnetSettings& settings = bacnet_settings_of(config);
  return outputs::bacnet::point_list_csv(settings.device, {settings, config.counting, config.triggers});
}

void write_ede_files(const config::Config& config, const std::filesystem::path& folder) {
  const outputs::BacnetSettings& settings = bacnet_settings_of(config);
  const std::vector<outputs::bacnet::EdeFile> files =
      outputs::bacnet::ede_files(settings, {settings, config.counting, config.triggers}, system_time());
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw UserError(fmt::format("cannot make the folder \"{}\": {}", folder.string(), error.message()),
                    "Give --ede a folder that you may write to, such as ede");
  }
  for (const auto& file : files) check_replaceable("--ede", folder / file.name, file.title);
  for (const auto& file : files) {
    write_file(folder / file.name, file.text, "EDE file");
    print_output((folder / file.name).string() + "\n");
  }
}

void print_site(const config::Config& config) {
  print_output(fmt::format("{} is valid.\nsite {}\n", config.file.string(), config.site));
  for (const AreaSettings& area : config.counting.areas) print_output(describe_area(area));
  for (const GroupSettings& group : config.counting.groups) {
    print_output(fmt::format("group {}: {}\n", group.name, fmt::join(group.areas, ", ")));
  }
  if (config.counting.areas.empty()) print_output("no area yet: make the first room on the page\n");
  for (const outputs::Room& room : config.rooms.of_page)
    print_output(fmt::format("made on the page: {}\n", room.name));
  for (const auto& [place, hours] : config.opening_hours)
    print_output(fmt::format("opening hours of {}: {}\n", place, hours.text()));
  for (const outputs::TriggerSettings& trigger : config.triggers) {
    print_output(fmt::format("trigger {}: {} of {}\n", trigger.name, name_of(trigger.measure), trigger.area));
  }
  print_output(describe_alerts(config.alerts));
  if (config.bacnet) print_output("\n" + bacnet_points(config));
}

void check_config(const CheckOptions& options) {
  const config::Config config = service::load_site(
      options.config, options.plugin ? config::ConfigUse::plugin : config::ConfigUse::service);
  print_warnings(config.warnings);
  print_warnings(service::stored_data_warnings(config));
  print_warnings(config::double_counting_warnings(config.counting));
  if (options.ede_folder) return write_ede_files(config, *options.ede_folder);
  if (options.points) return print_output(bacnet_points(config));
  print_site(config);
}

}  // namespace

void add_check_command(CLI::App& app) {
  const auto options = std::make_shared<CheckOptions>();
  CLI::App& command = *app.add_subcommand("check", "Check a service's configuration without starting it");
  require_config(command, options->config);
  command.add_flag("--plugin", options->plugin, "Check it for the broker plugin, which needs no [mqtt]");
  CLI::Option* points =
      command.add_flag("--points", options->points, "Print only the BACnet point list, as CSV");
  command
      .add_option_function<std::string>(
          "--ede", [options](const std::string& folder) { options->ede_folder = folder; },
          "Write the BACnet points there as EDE files, for building tools")
      ->type_name("FOLDER")
      ->excludes(points);
  command.footer("Example:\n  ratecount check --config /etc/ratecount/ratecount.toml");
  command.callback([options] { check_config(*options); });
}

}  // namespace ratecount::cli
