#include "processor/cli/capture_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "processor/cli/terminal.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::cli {

void CaptureOptions::add_to(CLI::App& command) {
  command
      .add_option("--config", config_file, "The site's configuration; without one there is one area, \"all\"")
      ->type_name("FILE");
  command.add_option("--ignore-file", ignore_file, "Addresses and vendor prefixes to leave out, one a line")
      ->type_name("FILE");
  command
      .add_option("--timezone", timezone,
                  "The zone of a table's times that name none: Europe/Prague, UTC, +01:00 or local "
                  "[the configuration's]")
      ->type_name("ZONE");
  command
      .add_option("--date-order", date_order,
                  "The order of a table's dates such as 01/02/2024: dmy, mdy or ymd")
      ->type_name("ORDER");
  command
      .add_option(
          "--columns", columns,
          "Name a table's columns by heading or number, such as time=2,people=Total. The roles are time, "
          "date and sheet; people and area in head counts; address, signal, channel, sequence and type in "
          "probe logs. May be repeated")
      ->type_name("ROLE=COLUMN,...")
      ->allow_extra_args(false);
}

config::Config CaptureOptions::config() const {
  config::Config config = service::load_with_rooms(config_file, config::ConfigUse::files, overrides);
  if (!ignore_file.empty() && !config.ignore.add_file(ignore_file))
    print_warning(sniffer::empty_list_warning(ignore_file));
  print_warnings(config.warnings);
  return config;
}

tools::TableOptions CaptureOptions::tables(const config::Config& config) const {
  tools::TableOptions options{.timezone = timezone.empty() ? config.named_timezone : timezone};
  if (!date_order.empty()) options.date_order = tools::parse_date_order(date_order);
  for (const std::string& each : columns) options.add_columns(each);
  options.zone();  // A wrong --timezone is refused even if no table needs it.
  return options;
}

tools::ReadOptions CaptureOptions::reading(const config::Config& config) const {
  return {.rotate_at = config.counting.rotate_at, .ignore = config.ignore, .tables = tables(config)};
}

tools::Recording CaptureOptions::load(const std::vector<std::string>& arguments,
                                      const config::Config& config) const {
  tools::ReadOptions options = reading(config);
  const std::vector<tools::CaptureInput> inputs =
      tools::parse_inputs(arguments, config.counting, options.tables);
  ProgressBar bar(total_size(inputs));
  options.on_progress = [&bar](std::uint64_t bytes) { bar.show(bytes); };
  tools::Recording recording = tools::load_recording(inputs, options);
  bar.erase();
  print_summary(recording.summary);
  return recording;
}

std::uint64_t total_size(const std::vector<tools::CaptureInput>& inputs) {
  std::uint64_t total = 0;
  for (const tools::CaptureInput& input : inputs) {
    std::error_code unknown;
    total += std::filesystem::file_size(input.path, unknown);
    if (unknown) return 0;
  }
  return total;
}

void print_summary(const tools::ReadSummary& summary) {
  const sniffer::FrameCounts& frames = summary.frames;
  for (const std::string& reading : summary.readings) fmt::print(stderr, "{}\n", reading);
  print_warnings(summary.warnings);
  if (frames.probes == 0 && 2 * frames.damaged() > frames.frames())
    print_warning("no probe request could be read, so there is no count.");
  else if (frames.probes == 0)
    print_warning("there are no probe requests. Capture on an interface in monitor mode.");
  if (summary.mistimed > 0 && !summary.clock_went_back)
    print_warning("some frames are far out of order. Sort the capture with reordercap.");

  std::vector<std::string> reasons;
  for (const auto& [count, reason] : {std::pair{frames.other_type, "not probe requests"},
                                      {frames.damaged(), "damaged"},
                                      {frames.own, "the radio's own"},
                                      {summary.ignored, "on the ignore list"},
                                      {summary.mistimed, "out of order"},
                                      {summary.flood, "in a flood of addresses"}}) {
    if (count > 0) reasons.push_back(fmt::format("{} {}", count, reason));
  }
  fmt::print(
      stderr, "{} frames read, {} used, {} dropped{}{}\n", frames.frames(), summary.used(),
      frames.frames() - summary.used(), reasons.empty() ? "" : fmt::format(" ({})", fmt::join(reasons, ", ")),
      frames.without_signal == 0 ? "" : fmt::format("; {} have no signal level", frames.without_signal));
}

}  // namespace ratecount::cli
