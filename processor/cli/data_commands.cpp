// The commands that work on a site's stored data.

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>
#include <memory>

#include "common/clock.hpp"
#include "common/descriptor.hpp"
#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/cli/commands.hpp"
#include "processor/cli/terminal.hpp"
#include "processor/service/storage/maintenance.hpp"
#include "processor/service/storage/site_loading.hpp"

namespace ratecount::cli {
namespace {

struct ForgetOptions {
  std::string config;
  std::string area;
  std::string from;
  std::string to;
  bool replayed = false;
  bool all = false;
};

/// The service could not read files that root has written.
void become_owner_of(const std::filesystem::path& folder) {
  struct stat status{};
  if (::stat(folder.c_str(), &status) != 0)
    throw UserError(fmt::format("cannot use the state folder {}: {}", folder.string(), errno_text()),
                    "Check state_dir");
  if (::geteuid() == 0 && status.st_uid != 0 &&
      (::setegid(status.st_gid) != 0 || ::seteuid(status.st_uid) != 0)) {
    throw UserError(fmt::format("cannot act as the owner of {}: {}", folder.string(), errno_text()),
                    "Run this as the service's user");
  }
}

/// Which end of a local date stands for it.
enum class EndOfDate : std::uint8_t { first, last };

Time time_option(std::string_view option, const std::string& text, const history::TimeZone& zone,
                 EndOfDate end) {
  if (const std::optional<Time> time = parse_time(text)) return *time;
  if (const std::optional<Time> date = parse_time(text + "T00:00:00Z")) {
    const history::LocalDate day = history::TimeZone().date(*date);
    return zone.start_of(end == EndOfDate::last ? day + std::chrono::days{1} : day);
  }
  throw UserError(fmt::format("{} \"{}\" is neither a date nor a time with a zone", option, text),
                  "Write it as 2026-03-02 or 2026-03-02T14:00:00+01:00");
}

std::optional<history::SpanToForget> span_of(const ForgetOptions& options, const history::TimeZone& zone) {
  if (options.all) return std::nullopt;
  if (options.from.empty() && options.to.empty() && !options.replayed)
    throw UserError("the command does not say what to delete", "Give --from and --to, --replayed, or --all");
  history::SpanToForget span{.only_replayed = options.replayed};
  if (!options.from.empty()) span.from = time_option("--from", options.from, zone, EndOfDate::first);
  if (!options.to.empty()) span.to = time_option("--to", options.to, zone, EndOfDate::last);
  if (span.from >= span.to) throw UserError("--from is not before --to", "Swap them");
  span.from = floor_to(std::max(span.from, Time{}), history::kQuarterHour);
  span.to = ceil_to(span.to, history::kQuarterHour);
  return span;
}

void forget_data(const ForgetOptions& options) {
  // Without the stored names, whose conflict this command may be meant to end.
  const config::Config config = service::load_with_rooms(options.config, config::ConfigUse::stored_data);
  const std::optional<history::SpanToForget> span = span_of(options, config.timezone);
  become_owner_of(config.state_dir);
  const history::Forgotten forgotten = service::forget(config, options.area, span, system_time());
  print_output(fmt::format("Deleted {:.2f} hours of counts and {} head counts of \"{}\".\n",
                           forgotten.seconds / 3600, forgotten.head_counts, options.area));
}

}  // namespace

void add_backup_command(CLI::App& app) {
  const auto file = std::make_shared<std::string>();
  const auto copy = std::make_shared<std::string>();
  CLI::App& command = *app.add_subcommand("backup", "Copy all that a site has gathered, also while it runs");
  require_config(command, *file);
  command.add_option("-o,--output", *copy, "The copy, which is an SQLite file")
      ->type_name("FILE")
      ->required();
  command.footer(
      "To restore it, stop the service, empty its state folder, and put the copy there as site.db.\n\n"
      "Example:\n  ratecount backup --config /etc/ratecount/ratecount.toml -o site-backup.db");
  command.callback([file, copy] {
    std::signal(SIGXFSZ, SIG_IGN);
    service::back_up(service::load_with_rooms(*file, config::ConfigUse::stored_data), *copy);
    print_output(fmt::format("Wrote {}.\n", *copy));
  });
}

void add_forget_command(CLI::App& app) {
  const auto options = std::make_shared<ForgetOptions>();
  CLI::App& command = *app.add_subcommand("forget", "Delete stored data of an area or a group for good");
  require_config(command, options->config);
  command.add_option("--area", options->area, "The area or group")->type_name("NAME")->required();
  CLI::Option* from =
      command.add_option("--from", options->from, "The first local date, or a time")->type_name("TIME");
  CLI::Option* to =
      command.add_option("--to", options->to, "The last local date, or a time")->type_name("TIME");
  CLI::Option* replayed =
      command.add_flag("--replayed", options->replayed, "Delete only what replays have stored");
  command.add_flag("--all", options->all, "Delete the area with all that it has")
      ->excludes(from, to, replayed);
  command.footer(
      "Stop the service first. A span is widened to whole quarter-hours. Its head counts go too, and so do\n"
      "the sums of the area's groups in it. InfluxDB is not changed.\n\n"
      "Example:\n  ratecount forget --config site.toml --area lab --from 2024-03-14 --to 2024-03-14");
  command.callback([options] { forget_data(*options); });
}

}  // namespace ratecount::cli
