#include "processor/config/geofence_model.hpp"

#include <cmath>
#include <cstdlib>
#include <stdexcept>

namespace ratecount::config {

GeofencePredictor::GeofencePredictor(const GeofenceModel& model)
    : bias_(model.bias), slope_(model.slope), intercept_(model.intercept) {
  for (std::size_t distance = 0; distance < kernel_by_distance_.size(); ++distance) {
    const double widths = static_cast<double>(distance) / model.kernel_width;
    kernel_by_distance_[distance] = std::exp(-widths * widths / 2);
  }
  for (const auto& [weight, signals] : model.vectors) {
    weights_.push_back(weight);
    for (const std::int8_t dbm : signals) levels_.push_back(model_level(dbm));
  }
}

double GeofencePredictor::operator()(std::span<const std::int8_t> signals) const {
  if (signals.size() * weights_.size() != levels_.size()) {
    throw std::invalid_argument("a geofence needs one signal for each of its sensors");
  }
  double decision = -bias_;
  const int* level = levels_.data();
  for (double term : weights_) {
    for (const std::int8_t dbm : signals) {
      term *= kernel_by_distance_[static_cast<std::size_t>(std::abs(model_level(dbm) - *level++))];
    }
    decision += term;
  }
  return 1 / (1 + std::exp(slope_ * decision + intercept_));
}

}  // namespace ratecount::config
