#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "processor/config/geofence_model.hpp"
#include "schemas/time.hpp"

namespace ratecount::tools {

/// One burst, heard on a known side of the boundary.
struct GeofenceSample {
  Time time;
  std::uint64_t id = 0;
  config::SignalVector signals;
};

/// How the bursts of one side fared in folds that had not seen them.
struct SideScore {
  std::size_t bursts = 0;
  double correct = 0;           ///< The share put on their own side.
  double correct_by_limit = 0;  ///< The same, for the best plain limit on the strongest signal.
  double mean_probability = 0;  ///< Of being inside: what one such burst adds to the area's count.
};

struct TrainedGeofence {
  config::GeofenceModel model;
  SideScore inside;
  SideScore outside;
  int best_limit = 0;  ///< dBm, on all the bursts.
  /// A side had so few devices that its folds had to share them, which flatters the scores.
  bool folds_share_devices = false;

  /// Both sides weigh the same, so chance is 0.5.
  double accuracy() const { return (inside.correct + outside.correct) / 2; }
  double limit_accuracy() const { return (inside.correct_by_limit + outside.correct_by_limit) / 2; }
};

inline constexpr std::size_t kGeofenceFolds = 5;
inline constexpr std::size_t kFewestGeofenceBursts = 30;

/// Trains on equally many bursts of each side, and cross-validates. A fold is an unbroken stretch of time,
/// and is scored by a model that saw neither its addresses nor the minutes around it. The same samples and
/// seed give the same model. Throws UserError if a side has too few bursts.
TrainedGeofence train_geofence(std::vector<std::string> sensors, std::vector<GeofenceSample> inside,
                               std::vector<GeofenceSample> outside, unsigned seed);

/// The result in words, for a terminal.
std::string describe_training(const TrainedGeofence& trained);

}  // namespace ratecount::tools
