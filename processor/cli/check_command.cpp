#include <fmt/format.h>
#include <fmt/ranges.h>

#include <memory>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/cli/commands.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/config/config.hpp"
#include "processor/config/groups.hpp"
#include "processor/outputs/bacnet/point_list.hpp"
#include "processor/service/storage/maintenance.hpp"

namespace ratecount::cli {
namespace {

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

std::string bacnet_points(const config::Config& config) {
  if (!config.bacnet) {
    throw UserError(fmt::format("{} has no [bacnet] table, so there are no points", config.file.string()),
                    "Add one with listen and device");
  }
  return outputs::bacnet::point_list_csv(config.bacnet->device,
                                         {*config.bacnet, config.counting, config.triggers});
}

void check_config(const std::string& file, config::ConfigUse use, bool only_points) {
  const config::Config config = service::load_site(file, use);
  for (const std::string& warning : config.warnings) print_warning(warning);
  for (const std::string& warning : service::stored_data_warnings(config)) print_warning(warning);
  for (const std::string& warning : config::double_counting_warnings(config.counting)) print_warning(warning);
  if (only_points) return print_output(bacnet_points(config));
  print_output(fmt::format("{} is valid.\nsite {}\n", file, config.site));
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

}  // namespace

void add_check_command(CLI::App& app) {
  const auto file = std::make_shared<std::string>();
  CLI::App& command = *app.add_subcommand("check", "Check a service's configuration without starting it");
  command.add_option("--config", *file, "The site's configuration")->type_name("FILE")->required();
  const CLI::Option* plugin =
      command.add_flag("--plugin")->description("Check it for the broker plugin, which needs no [mqtt]");
  const CLI::Option* points =
      command.add_flag("--points")->description("Print only the BACnet point list, as CSV");
  command.footer("Example:\n  ratecount check --config /etc/ratecount/ratecount.toml");
  command.callback([file, plugin, points] {
    check_config(*file, *plugin ? config::ConfigUse::plugin : config::ConfigUse::service, !points->empty());
  });
}

}  // namespace ratecount::cli
