#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <memory>

#include "common/time_text.hpp"
#include "processor/cli/capture_options.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/outputs/text/result_text.hpp"

namespace ratecount::cli {
namespace {

struct CountOptions {
  CaptureOptions capture;
  std::string format = "csv";
  std::vector<std::string> files;
};

/// Prints results in one of the formats, after the CSV header.
class ResultPrinter {
 public:
  ResultPrinter(std::string format, std::string site) : format_(std::move(format)), site_(std::move(site)) {}

  void print(const std::vector<Result>& results) {
    if (!std::exchange(started_, true) && format_ == "csv") print_output(outputs::csv_header());
    for (const Result& result : results) {
      print_output(format_ == "csv" ? outputs::result_csv(result)
                   : format_ == "json"
                       ? outputs::result_json(site_, result) + "\n"
                       : outputs::result_line(site_, result, outputs::Precision::nanoseconds));
    }
    flush_output();
  }

 private:
  std::string format_;
  std::string site_;
  bool started_ = false;
};

void note_engine_findings(const Site& site, tools::ReadSummary& summary) {
  for (const SensorHealth& sensor : site.health()) {
    summary.flood += sensor.counters.flood;
    summary.mistimed += sensor.counters.late;
  }
  for (const std::string& area : site.areas_off_calibration()) {
    summary.warnings.push_back(fmt::format(
        "the area \"{}\" was calibrated on other channels, which voids its ratio. Calibrate again.", area));
  }
  const bool limited = std::ranges::any_of(site.settings().areas, [](const AreaSettings& area) {
    return area.boundary.min_signal || area.boundary.geofence || !area.calibration.limits.empty();
  });
  if (limited && summary.frames.without_signal > 0) {
    summary.warnings.emplace_back(
        "frames without a signal level pass every signal limit and geofence. In a CSV log, give negative dBm "
        "under the heading \"rssi\".");
  }
}

void print_calibration_advice(const Site& site) {
  for (const AreaSettings& area : site.settings().areas) {
    const LearningSummary learning = site.learning(area.name).value();
    if (const std::optional<Move>& move = learning.own.move) {
      print_warning(
          fmt::format("the signals of the area \"{}\" have shifted by {:+.0f} dB since {}. If a sensor was "
                      "moved, calibrate again.",
                      area.name, move->shift, format_time(move->time)));
    }
    if (!site.newest_row(area.name) || area.estimator == EstimatorName::paper ||
        learning.calibration != CalibrationGrade::none) {
      continue;
    }
    fmt::print(
        stderr,
        "the area \"{}\" has no calibration, so people is only a guess{}{}. Count heads a few times, once "
        "while it is empty, and run: ratecount calibrate --spot --head-counts FILE\n",
        area.name,
        learning.own.limit
            ? fmt::format(", at a limit of {:g} dBm that it has found by itself", *learning.own.limit)
            : "",
        learning.passing_traffic ? ", and most of what it hears is passing traffic" : "");
  }
}

void count_files(const CountOptions& options) {
  const config::Config config = options.capture.config();
  tools::ReadOptions reading = options.capture.reading(config);
  const std::vector<tools::CaptureInput> inputs =
      tools::parse_inputs(options.files, config.counting, reading.tables);
  Site site(config.counting);
  std::set<std::string> present;
  for (const tools::CaptureInput& input : inputs) present.insert(input.sensor);
  tools::end_absent_sensors(site, present);

  ProgressBar bar(total_size(inputs));
  reading.on_progress = [&bar](std::uint64_t bytes) { bar.show(bytes); };
  ResultPrinter printer(options.format, config.site);
  // One area's rows come in order, so they can go out at once. Several areas' are sorted at the end.
  const bool streaming = config.counting.areas.size() + config.counting.groups.size() == 1;
  tools::ReadSummary summary =
      tools::read_captures(inputs, reading, [&](const std::string& sensor, Batch&& batch) {
        site.receive(sensor, std::move(batch));
        if (!streaming) return;
        const std::vector<Result> results = site.take_results();
        if (results.empty()) return;
        if (isatty(STDOUT_FILENO) != 0) bar.erase();
        printer.print(results);
      });
  bar.erase();
  site.flush();
  std::vector<Result> rest = site.take_results();
  std::ranges::sort(rest, {},
                    [](const Result& result) { return std::tie(result.time, result.group, result.area); });
  printer.print(rest);

  note_engine_findings(site, summary);
  print_calibration_advice(site);
  print_summary(summary);
  if (const std::uint64_t fixed = site.counters().fixed_bursts; fixed > 0) {
    fmt::print(stderr, "{} bursts of fixed devices left out\n", fixed);
  }
}

}  // namespace

void add_count_command(CLI::App& app) {
  const auto options = std::make_shared<CountOptions>();
  CLI::App& command = *app.add_subcommand("count", "Count the people in captures or probe logs");
  command
      .add_option("files", options->files,
                  "pcap, pcapng, CSV or JSON lines, gzipped or not; - is standard input")
      ->type_name("[SENSOR=]FILE")
      ->required();
  options->capture.add_to(command);
  config::ConfigOverrides& overrides = options->capture.overrides;
  command.add_option("--window", overrides.window, "The time that a count averages over, or auto [15m]")
      ->type_name("DURATION");
  command.add_option("--step", overrides.step, "The time between rows [3m]")->type_name("DURATION");
  command.add_option("--estimator", overrides.estimator, "adaptive or paper [adaptive]")->type_name("NAME");
  command.add_option("--min-signal", overrides.min_signal, kMinSignalHelp)->type_name("DBM");
  command.add_option("--format", options->format, "CSV, one JSON object a line, or line protocol [csv]")
      ->check(CLI::IsMember({"csv", "json", "influx"}));
  command.footer(
      "Prints one row per area and window, and a summary of the frames on standard error.\n\n"
      "Examples:\n"
      "  ratecount count day.pcap\n"
      "  ratecount count --config site.toml ap1=north.pcap ap2=south.pcap.gz\n"
      "  tcpdump -r day.pcap -w - | ratecount count --window 5m --format json -");
  command.callback([options] { count_files(*options); });
}

}  // namespace ratecount::cli
