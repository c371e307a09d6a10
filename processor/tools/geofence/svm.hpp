#pragma once

#include <span>

#include "processor/config/geofence_model.hpp"

namespace ratecount::tools {

/// Fits libsvm's classifier with probabilities, and leaves the sensors' names empty. Neither class may be
/// empty. libsvm draws from rand(), which this seeds, so it must not run on two threads at once.
config::GeofenceModel fit_svm(std::span<const config::SignalVector> inside,
                              std::span<const config::SignalVector> outside, unsigned seed);

}  // namespace ratecount::tools
