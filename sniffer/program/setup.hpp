#pragma once

#include <vector>

#include "sniffer/batching/send_queue.hpp"
#include "sniffer/program/options.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "sniffer/sources/source_watch.hpp"

namespace ratecount {

/// With a random key if none was given. Throws UserError.
Pseudonymiser load_pseudonymiser(const SnifferOptions& options);

/// Throws UserError.
IgnoreList load_ignore_list(const SnifferOptions& options);

/// With the credentials from their file or the environment. Throws UserError.
MqttSettings load_mqtt_settings(const SnifferOptions& options);

/// The live sources, not yet open. Throws UserError.
std::vector<SourceWatch> make_watches(const SnifferOptions& options);

/// With a new session.
Sender make_sender(const Pseudonymiser& pseudonymiser);

/// The totals that a batch reports, but for its overflow.
SnifferTotals make_totals(const FrameCounts& counts, const Pseudonymiser& pseudonymiser,
                          std::uint64_t missed = 0);

/// The closing line of the log.
void log_summary(const FrameCounts& counts, const Pseudonymiser& pseudonymiser);

}  // namespace ratecount
