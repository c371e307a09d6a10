#pragma once

#include "schemas/time.hpp"

namespace ratecount {

/// How long after the service's "online" a sniffer begins to send its batches again. The service needs that
/// time to empty its queue at the broker, and says "online" once more if it needed longer.
inline constexpr Duration kResendDelay = std::chrono::seconds{2};

}  // namespace ratecount
