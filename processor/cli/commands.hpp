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

}  // namespace ratecount::cli
