#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/evaluation/rivals.hpp"
#include "processor/tools/evaluation/trial.hpp"

namespace ratecount::tools {

/// How one method did at one window length.
struct Score {
  std::optional<Duration> window;  ///< Unset for an automatic one.
  std::string_view method;
  /// "configured", "none", or "fitted" to these same head counts, which flatters the method.
  std::string_view calibration;
  double ratio = 1;
  bool has_interval = false;
  Figures figures;
};

/// The area with a fixed window of this length.
AreaSettings with_window(AreaSettings area, Duration window);

/// The rivals once they have heard the trial's area and learned from it. They serve every length of window.
Rivals train_rivals(const Trial& trial);

/// Scores the area as configured, then both estimators and the rivals, all within the area's boundary. Its
/// window must be fixed. Empty if no window of that length has people in it.
std::vector<Score> compare_methods(const Trial& trial, const AreaSettings& configured_area,
                                   const Rivals& rivals);

/// Scores an area with an automatic window as it runs.
Score score_automatic_window(const Trial& trial);

std::string scores_as_table(std::span<const Score> scores);
std::string scores_as_csv(std::span<const Score> scores);

}  // namespace ratecount::tools
