#pragma once

#include <functional>

#include "schemas/time.hpp"

namespace ratecount {

/// The wall clock, as a value that tests can replace. It may be called from any thread.
using Clock = std::function<Time()>;

inline Time system_time() { return std::chrono::floor<Duration>(std::chrono::system_clock::now()); }

/// From an arbitrary start. It never steps.
inline Duration steady_time() {
  return std::chrono::floor<Duration>(std::chrono::steady_clock::now().time_since_epoch());
}

}  // namespace ratecount
