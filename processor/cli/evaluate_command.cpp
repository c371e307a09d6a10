#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <set>

#include "common/files.hpp"
#include "common/time_text.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/cli/trial_options.hpp"
#include "processor/service/storage/site_loading.hpp"
#include "processor/tools/evaluation/comparison.hpp"
#include "processor/tools/evaluation/plot.hpp"

namespace ratecount::cli {
namespace {

struct EvaluateOptions {
  TrialOptions trial;
  std::vector<std::string> windows;
  std::string plot;
  std::string format = "table";
};

void write_plot(const tools::Trial& trial, const std::string& path) {
  const AreaSettings& area = trial.area();
  const std::string title = fmt::format("{}: {} estimator, {} windows", area.name, name_of(area.estimator),
                                        area.target_error ? "automatic" : format_duration(area.window));
  write_file(path, tools::plot_svg(trial.run(area).samples, area.step, title), "plot");
}

constexpr std::size_t kTellingWindows = 5;

/// The area as `--window` with this one length gives it, so that no length's step depends on another's.
AreaSettings area_with_window(const TrialOptions& options, const tools::Trial& trial, Duration window) {
  config::ConfigOverrides overrides = options.capture.overrides;
  overrides.window = fmt::format("{}s", window / std::chrono::seconds{1});
  const config::Config config =
      service::load_with_rooms(options.capture.config_file, config::ConfigUse::files, overrides);
  return tools::with_window(*std::ranges::find(config.counting.areas, trial.area().name, &AreaSettings::name),
                            window);
}

void evaluate_area(EvaluateOptions options) {
  check_replaceable("--plot", options.plot, "<svg");
  std::set<Duration> windows;
  // The first window is the trial's own, and the only one that can be automatic.
  std::ranges::stable_partition(options.windows, [](const std::string& text) { return text == "auto"; });
  for (const std::string& text : options.windows) {
    if (text != "auto") windows.insert(config::parse_length("window", text));
  }
  if (!options.windows.empty()) options.trial.capture.overrides.window = options.windows.front();
  const tools::Trial trial = options.trial.load();
  if (options.windows.empty()) {
    windows = {std::chrono::minutes{3}, std::chrono::minutes{15}, std::chrono::minutes{30},
               trial.area().window};
  }

  const tools::Rivals rivals = tools::train_rivals(trial);
  if (!rivals.has_learned()) {
    print_warning(
        "the method \"learned\" is left out, because too few addresses are heard twice beside others for it "
        "to learn from. Give longer captures.");
  }
  std::vector<tools::Score> scores;
  if (trial.area().target_error) scores.push_back(tools::score_automatic_window(trial));
  for (const Duration window : windows) {
    const std::vector<tools::Score> more =
        tools::compare_methods(trial, area_with_window(options.trial, trial, window), rivals);
    if (more.empty()) {
      print_warning(fmt::format("no whole window of {} has people in it.", format_duration(window)));
    } else if (const std::size_t busy = more.front().figures.busy_windows; busy < kTellingWindows) {
      print_warning(
          fmt::format("the figures for {} rest on {} window{} with people, which is too few to trust. "
                      "Add head counts, or choose a shorter --window.",
                      format_duration(window), busy, busy == 1 ? "" : "s"));
    }
    scores.insert(scores.end(), more.begin(), more.end());
  }
  print_output(options.format == "csv" ? tools::scores_as_csv(scores) : tools::scores_as_table(scores));
  if (!options.plot.empty()) write_plot(trial, options.plot);
}

}  // namespace

void add_evaluate_command(CLI::App& app) {
  const auto options = std::make_shared<EvaluateOptions>();
  CLI::App& command =
      *app.add_subcommand("evaluate", "Score the counts, and rival methods, against head counts");
  options->trial.add_to(command);
  command
      .add_option("--window,--windows", options->windows,
                  "Lengths to compare, or auto [3m,15m,30m and the area's]")
      ->type_name("DURATION,...")
      ->delimiter(',')
      ->allow_extra_args(false);
  command
      .add_option("--plot", options->plot,
                  "Draw estimate, interval and truth, for the first --window or the area's")
      ->type_name("FILE.svg");
  command.add_option("--format", options->format, "An aligned table or CSV [table]")
      ->check(CLI::IsMember({"table", "csv"}));
  command.footer(
      "Figures are over the windows with at least one person. The first row of each length is the area as\n"
      "configured. A \"fitted\" row uses the best ratio for these head counts, so it is optimistic.\n"
      "The column \"constant\" is the NRMSE of always answering the mean head count; a method must beat it.\n"
      "  adaptive, paper  RateCount's estimators\n"
      "  mac              distinct addresses; fitted, it is calibrated in the manner of CountMeIn\n"
      "  elements         the same, but random addresses with the same information elements count once\n"
      "  learned          bursts linked into devices by a score that is learned from these captures\n\n"
      "Example:\n"
      "  ratecount evaluate --config site.toml day.pcap --head-counts day.csv --window 15m,5m --plot "
      "day.svg");
  command.callback([options] { evaluate_area(*options); });
}

}  // namespace ratecount::cli
