#include <fmt/format.h>

#include <cstdio>
#include <exception>
#include <new>

#include "processor/cli/commands.hpp"
#include "processor/cli/terminal.hpp"

namespace ratecount::cli {
namespace {

int run(int argc, char** argv) {
  CLI::App app{"Counts the people in each area of a building from Wi-Fi probe requests.", "ratecount"};
  app.set_version_flag("--version", "ratecount " RATECOUNT_VERSION);
  app.footer("Each command has its own --help. To begin: ratecount count capture.pcap");
  app.require_subcommand(0, 1);
  add_count_command(app);
  add_calibrate_command(app);
  add_evaluate_command(app);
  add_inspect_command(app);
  add_geofence_command(app);
  add_simulate_command(app);
  add_serve_command(app);
  add_check_command(app);
  add_safe_levels_command(app);
  add_test_alert_command(app);
  add_backup_command(app);
  add_forget_command(app);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  if (app.get_subcommands().empty()) {
    fmt::print(stderr, "{}", app.help());
    return 2;
  }
  flush_output();
  return 0;
}

}  // namespace
}  // namespace ratecount::cli

int main(int argc, char** argv) {
  try {
    return ratecount::cli::run(argc, argv);
  } catch (const std::bad_alloc&) {
    std::fputs(
        "ratecount: there is not enough memory for this input. Give fewer or shorter files, or allow more "
        "memory.\n",
        stderr);
    return 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "ratecount: %s\n", error.what());
    return 1;
  }
}
