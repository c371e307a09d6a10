#pragma once

#include <string>
#include <vector>

#include "processor/cli/capture_options.hpp"
#include "processor/tools/evaluation/trial.hpp"

namespace ratecount::cli {

/// The options of the commands that set captures against head counts.
struct TrialOptions {
  CaptureOptions capture;
  std::vector<std::string> files;
  std::vector<std::string> head_counts;
  std::string area;
  bool spot = false;
  bool series = false;

  /// This object must outlive the parsing.
  void add_to(CLI::App& command);

  /// Reads all the files. Throws UserError.
  tools::Trial load() const;
};

}  // namespace ratecount::cli
