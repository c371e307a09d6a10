#pragma once

#include "schemas/time.hpp"

namespace ratecount::counting {

/// Whether `time` lies so far after `now` that the clock has been put back since, or that it was stamped by a
/// wrong clock. What was counted for such a time does not hold. After a smaller step, results stay valid and
/// counting waits for the clock to catch up.
constexpr bool is_ahead_of_clock(Time time, Time now) { return time > now + std::chrono::minutes{1}; }

}  // namespace ratecount::counting
