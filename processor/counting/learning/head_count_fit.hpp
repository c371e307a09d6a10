#pragma once

#include <cstddef>
#include <span>

#include "processor/counting/learning/ladder.hpp"

namespace ratecount::counting {

/// A head count with the devices that were heard around it.
struct Observation {
  static constexpr double kLeastBusy = 0.5;

  Time time;
  double people = 0;
  Ladder devices{};

  bool busy() const { return people >= kLeastBusy; }
};

struct HeadCountFit {
  Calibration calibration;
  /// The observations before this one were set aside, because a run of later ones contradicted them.
  std::size_t first_used = 0;
  /// Such a run of contradicting counts is under way, or was recent.
  bool no_longer_fits = false;
};

/// The weights before any head count. They allow a wide range of signal limits, and take the ratio and its
/// uncertainty from `configured`. If `configured` already has weights, it is returned unchanged.
Calibration prior_weights(const Calibration& configured);

/// Weighs each pair of signal limit and ratio by how well it explains the observations. These must be in
/// order of time, and are assumed to come from one unchanged setup. `prior` must have `limits`.
Calibration fit_all(const Calibration& prior, std::span<const Observation> observations);

/// The same for an area that may have changed: older observations fade as newer ones come in, and a run that
/// contradicts them replaces them.
HeadCountFit fit_latest(const Calibration& prior, std::span<const Observation> observations);

/// Whether the head count lies within the interval that the calibration gives for its devices.
bool fits(const Calibration& calibration, const Observation& observation);

}  // namespace ratecount::counting
