#include "processor/cli/trial_options.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <optional>
#include <set>

#include "common/error.hpp"
#include "processor/cli/terminal.hpp"

namespace ratecount::cli {
namespace {

/// Absent where the site has only one area, and `name` can only be that of a room in the head counts.
std::optional<std::size_t> area_on_trial(const SiteSettings& site, const std::string& name) {
  if (site.areas.size() == 1) {
    return name.empty() || name == site.areas.front().name ? std::optional<std::size_t>(0) : std::nullopt;
  }
  std::vector<std::string> names;
  for (const AreaSettings& area : site.areas) {
    if (area.name == name) return names.size();
    names.push_back(area.name);
  }
  throw UserError(name.empty() ? "there are several areas" : fmt::format("there is no area \"{}\"", name),
                  fmt::format("Name the one that was counted with --area: {}", fmt::join(names, ", ")));
}

/// NAME.csv for each NAME.pcap or NAME.pcap.gz that has one.
std::set<std::filesystem::path> head_counts_beside(const std::vector<tools::CaptureInput>& inputs) {
  std::set<std::filesystem::path> found;
  for (const tools::CaptureInput& input : inputs) {
    std::filesystem::path path = input.path;
    if (path.extension() == ".gz") path.replace_extension();
    if (path.extension() == ".csv") continue;
    std::error_code unreadable;
    if (std::filesystem::exists(path.replace_extension(".csv"), unreadable)) found.insert(path);
  }
  if (found.empty()) {
    throw UserError("there are no head counts", "Give --head-counts FILE, a table with a time and a count");
  }
  return found;
}

tools::Truth read_truth(const TrialOptions& options, const config::Config& config, bool area_is_configured) {
  const SiteSettings& site = config.counting;
  tools::TableOptions tables = options.capture.tables(config);
  tables.area = options.area.empty() ? site.areas.front().name : options.area;
  std::set<std::filesystem::path> paths(options.head_counts.begin(), options.head_counts.end());
  if (paths.empty()) paths = head_counts_beside(tools::parse_inputs(options.files, site, tables));
  tools::Truth truth;
  for (const std::filesystem::path& path : paths) {
    tools::HeadCounts counts = tools::read_head_counts(path, tables);
    if (!area_is_configured && !counts.names_area) {
      throw UserError(
          fmt::format("there is no area \"{}\", in the configuration or in {}", options.area, path.string()),
          fmt::format("Leave out --area to use the only one, {}", site.areas.front().name));
    }
    fmt::print(stderr, "{}\n", counts.report.reading);
    print_warnings(counts.report.warnings);
    using enum tools::HeadCounts::Form;
    const tools::HeadCounts::Form form = options.spot ? spot : options.series ? series : counts.form;
    const bool guessed = form == unstated && counts.look_like_spot_counts();
    if (guessed) {
      print_warning(
          fmt::format("{} is read as spot counts. Give --series if each row holds until the next, "
                      "or --spot to confirm.",
                      path.string()));
    }
    if (form == spot || guessed) {
      truth.spots.insert(truth.spots.end(), counts.rows.begin(), counts.rows.end());
    } else {
      truth.series.push_back(std::move(counts));
    }
  }
  return truth;
}

}  // namespace

void TrialOptions::add_to(CLI::App& command) {
  command.add_option("files", files, "Captures or probe logs of the area")
      ->type_name("[SENSOR=]FILE")
      ->required();
  command
      .add_option(
          "--head-counts,--counts", head_counts,
          "A table of times and people, as CSV or .xlsx; may be repeated [NAME.csv beside each NAME.pcap]")
      ->type_name("FILE")
      ->allow_extra_args(false);
  CLI::Option* spot_flag = command.add_flag("--spot", spot, "Each head count describes one moment");
  command.add_flag("--series", series, "Each head count holds until the next; a blank one is unknown")
      ->excludes(spot_flag);
  command
      .add_option("--area", area,
                  "The area that was counted, if the configuration or the head counts have several")
      ->type_name("NAME");
  capture.add_to(command);
  command.add_option("--estimator", capture.overrides.estimator, "adaptive or paper [the area's]")
      ->type_name("NAME");
  command.add_option("--min-signal", capture.overrides.min_signal, kMinSignalHelp)->type_name("DBM");
}

tools::Trial TrialOptions::load() const {
  const config::Config config = capture.config();
  const std::optional<std::size_t> index = area_on_trial(config.counting, area);
  tools::Truth truth = read_truth(*this, config, index.has_value());
  return {config.counting, index.value_or(0), capture.load(files, config), std::move(truth)};
}

}  // namespace ratecount::cli
