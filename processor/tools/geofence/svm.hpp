#pragma once

#include <span>

#include "processor/config/geofence_model.hpp"

namespace ratecount {

/// Fits libsvm's classifier with probabilities, and leaves the sensors' names empty. Neither class may be
/// empty. libsvm draws from rand(), which this seeds, so it must not run on two threads at once.
GeofenceModel fit_svm(std::span<const SignalVector> inside, std::span<const SignalVector> outside,
                      unsigned seed);

}  // namespace ratecount
