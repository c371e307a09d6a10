#pragma once

#include "schemas/time.hpp"

namespace ratecount::sniffer {

/// One moment on two clocks. Their difference changes only when the wall clock steps.
struct Instant {
  Time wall;
  Duration uptime{};

  constexpr Instant operator+(Duration later) const { return {wall + later, uptime + later}; }
};

}  // namespace ratecount::sniffer
