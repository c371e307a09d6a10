#pragma once

#include "schemas/time.hpp"

namespace ratecount {

/// A clock that goes back by more than this has been reset, and what was counted ahead of it no longer holds.
/// After a smaller step, results stay valid and counting waits for the clock to catch up.
inline constexpr Duration kClockStep = std::chrono::minutes{1};

}  // namespace ratecount
