#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ratecount::config {

/// A burst's strongest signal at each of a geofence's sensors, in dBm; kUnknownSignal where unheard.
using SignalVector = std::vector<std::int8_t>;

/// The signal that the model assumes at a sensor that did not hear the burst. It is just below what radios
/// can receive.
inline constexpr int kUnheardDbm = -100;

/// A signal as the model sees it: from kUnheardDbm to -1.
constexpr int model_level(std::int8_t dbm) { return dbm >= 0 || dbm < kUnheardDbm ? kUnheardDbm : dbm; }

/// A support vector machine with a Gaussian kernel, and Platt's sigmoid from its decision to a probability.
struct GeofenceModel {
  struct SupportVector {
    double weight = 0;
    SignalVector signals;

    bool operator==(const SupportVector&) const = default;
  };

  std::vector<std::string> sensors;
  double kernel_width = 0;  ///< dB
  /// The decision is the weighted sum of kernels less `bias`.
  double bias = 0;
  /// Pr(inside) = 1 / (1 + exp(slope * decision + intercept)).
  double slope = 0;
  double intercept = 0;
  std::vector<SupportVector> vectors;

  bool operator==(const GeofenceModel&) const = default;
};

/// Computes Pr(inside). Signals are whole numbers, so the kernel is a product of entries from one small
/// table, where libsvm would take an exponential for each support vector. Safe from any thread.
class GeofencePredictor {
 public:
  explicit GeofencePredictor(const GeofenceModel& model);

  /// `signals` has one entry for each of the model's sensors.
  double operator()(std::span<const std::int8_t> signals) const;

 private:
  std::array<double, -kUnheardDbm> kernel_by_distance_{};
  std::vector<double> weights_;
  std::vector<int> levels_;  ///< Of all support vectors, one after another.
  double bias_;
  double slope_;
  double intercept_;
};

}  // namespace ratecount::config
