#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "processor/counting/learning/ladder.hpp"
#include "processor/counting/result.hpp"

namespace ratecount::tools {

/// One window's count beside the number of people who were really there.
struct Sample {
  Time time;  ///< The window's end.
  double truth = 0;
  Count count;
  bool spot = false;                             ///< The truth is of one moment in the window.
  std::optional<counting::WindowLadder> ladder;  ///< If the area counts by weights.

  /// Whether at least one person was there on average, give or take rounding.
  bool busy() const { return truth > 1 - 1e-9; }
  bool empty() const { return truth == 0; }
};

/// How well `people` matches the truth. Errors are taken over the busy windows, since a night of
/// easy zeros would flatter them.
struct Figures {
  std::size_t busy_windows = 0;
  std::size_t empty_windows = 0;
  double rmse = 0;
  double mape = 0;
  double nrmse = 0;
  double nrmse_of_constant = 0;  ///< Of always answering the mean truth. An NRMSE must beat this to say much.
  double estimate_over_truth = 0;
  double coverage = 0;          ///< Share of the 95% intervals that hold the truth.
  double width_over_truth = 0;  ///< Their mean width over the mean truth.
  double false_vacant = 0;
  std::optional<double> false_occupied;  ///< Absent without empty windows, like the next.
  std::optional<double> when_empty;      ///< Mean people counted in them.
};

/// Without a busy window the errors are 0.
Figures measure(std::span<const Sample> samples);

/// The devices per person with which the busy windows add up to their truth; 0 if they hold no device.
double pooled_ratio(std::span<const Sample> samples);

}  // namespace ratecount::tools
