#pragma once

#include <CLI/CLI.hpp>

namespace ratecount::cli {

// Each adds a subcommand whose callback does the work, and throws UserError to fail.

void add_count_command(CLI::App& app);
void add_calibrate_command(CLI::App& app);
void add_evaluate_command(CLI::App& app);
void add_inspect_command(CLI::App& app);
void add_geofence_command(CLI::App& app);
void add_simulate_command(CLI::App& app);
void add_serve_command(CLI::App& app);
void add_safe_levels_command(CLI::App& app);
void add_test_alert_command(CLI::App& app);
void add_backup_command(CLI::App& app);
void add_forget_command(CLI::App& app);
void add_check_command(CLI::App& app);

/// The --config of the commands that work on one site. `file` must outlive the parsing.
inline void require_config(CLI::App& command, std::string& file) {
  command.add_option("--config", file, "The site's configuration")->type_name("FILE")->required();
}

}  // namespace ratecount::cli
