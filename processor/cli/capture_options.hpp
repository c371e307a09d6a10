#pragma once

#include <string>
#include <vector>

#include "processor/cli/commands.hpp"
#include "processor/config/config.hpp"
#include "processor/tools/captures/recording.hpp"

namespace ratecount::cli {

inline constexpr const char* kMinSignalHelp =
    "The weakest signal that counts; \"none\" counts everything [the area's]";

/// The options of every command that reads captures.
struct CaptureOptions {
  std::string config_file;
  std::string ignore_file;
  std::string timezone;
  std::string date_order;
  std::vector<std::string> columns;
  config::ConfigOverrides overrides;

  /// Adds an option for each of the texts above. This object must outlive the parsing.
  void add_to(CLI::App& command);

  /// Also prints the configuration's warnings.
  config::Config config() const;
  tools::TableOptions tables(const config::Config& config) const;
  tools::ReadOptions reading(const config::Config& config) const;

  /// Reads [SENSOR=]FILE arguments into memory, with a progress bar and the closing summary.
  tools::Recording load(const std::vector<std::string>& arguments, const config::Config& config) const;
};

/// In bytes; 0 if any of them is a pipe.
std::uint64_t total_size(const std::vector<tools::CaptureInput>& inputs);

/// Prints how the tables were read, the warnings, and the frames read, used and dropped, on standard error.
void print_summary(const tools::ReadSummary& summary);

}  // namespace ratecount::cli
