#include <fmt/format.h>

#include <memory>

#include "common/error.hpp"
#include "common/files.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/cli/trial_options.hpp"
#include "processor/config/calibration_marks.hpp"
#include "processor/tools/calibration/calibration_text.hpp"

namespace ratecount::cli {
namespace {

struct CalibrateOptions {
  TrialOptions trial;
  std::string output;
  bool keep_limit = false;
};

void calibrate_area(const CalibrateOptions& options) {
  check_replaceable("--output", options.output, config::kCalibrationOrigin);
  const tools::Trial trial = options.trial.load();
  const tools::CalibrationResult result = tools::calibrate(trial, options.keep_limit);
  if (options.output.empty()) {
    print_output(tools::calibration_toml(result));
    fmt::print(stderr, "\n{}\n", tools::calibration_report(result));
  } else {
    write_file(options.output, tools::calibration_toml(result), "calibration");
    print_output(
        fmt::format("{0}\nWrote {1}. To use it, give the area the line below, with a path relative to the "
                    "configuration.\n  calibration = \"{2}\"\n",
                    tools::calibration_report(result), options.output,
                    std::filesystem::path(options.output).filename().string()));
  }
  flush_output();
  print_warnings(result.warnings);
  if (trial.area().calibration.measured) {
    print_warning("the area sets its own ratio, which wins over a calibration. Remove that line.");
  }
}

}  // namespace

void add_calibrate_command(CLI::App& app) {
  const auto options = std::make_shared<CalibrateOptions>();
  options->trial.capture.overrides.uncalibrated = true;
  CLI::App& command =
      *app.add_subcommand("calibrate", "Fit an area's devices per person and signal limit to head counts");
  options->trial.add_to(command);
  command
      .add_option("--window", options->trial.capture.overrides.window,
                  "The time that a count averages over [the area's]")
      ->type_name("DURATION");
  command.add_flag("--keep-limit", options->keep_limit,
                   "Keep the area's signal limit instead of the proposed one");
  command.add_option("-o,--output", options->output, "Where to write the calibration [standard output]")
      ->type_name("FILE");
  command.footer(
      "An earlier calibration of the area is ignored. A min_signal or a geofence of its own is kept.\n\n"
      "Examples:\n"
      "  ratecount calibrate afternoon.pcap --head-counts tally.csv --timezone Europe/Prague -o "
      "lab.cal.toml\n"
      "  ratecount calibrate --config site.toml --area lab ap1=a.pcap ap2=b.pcap --spot --head-counts "
      "spots.csv");
  command.callback([options] { calibrate_area(*options); });
}

}  // namespace ratecount::cli
