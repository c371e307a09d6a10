#pragma once

#include "sniffer/batching/instant.hpp"
#include "sniffer/sources/poll_flag.hpp"

namespace ratecount::sniffer {

/// How long the broker gets to acknowledge the last batches.
inline constexpr Duration kFlushAfterSignal = std::chrono::seconds{2};

/// The time now. The uptime runs on while the machine sleeps, so waking does not look like a clock step.
Instant read_instant();

/// Makes SIGINT and SIGTERM set stop_request(). Five seconds later the process ends, even if it is blocked.
void handle_stop_signals();

const PollFlag& stop_request();

}  // namespace ratecount::sniffer
