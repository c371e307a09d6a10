#pragma once

// Makes the parts of a running sniffer from its options.

#include <vector>

#include "sniffer/batching/send_queue.hpp"
#include "sniffer/program/listener.hpp"
#include "sniffer/program/options.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"

namespace ratecount::sniffer {

/// With a random key if none was given. Throws UserError.
Pseudonymiser load_pseudonymiser(const SnifferOptions& options);

/// Throws UserError.
IgnoreList load_ignore_list(const SnifferOptions& options);

/// With the credentials from their file or the environment. Throws UserError.
MqttSettings load_mqtt_settings(const SnifferOptions& options);

/// The settings of one sensor's connection. A sensor that --sender names has an account of that name, as the
/// supplied access rules require, unless the options give a user name or no password.
MqttSettings mqtt_settings_for(const std::string& sensor, const SnifferOptions& options,
                               MqttSettings settings);

/// The options, with the monitor interfaces as their sources if they name none. Interfaces that are down are
/// taken only if all are. Throws UserError if there is no monitor interface.
SnifferOptions with_monitors_by_default(SnifferOptions options);

/// The sensors with their live sources, which are not yet open. Throws UserError.
std::vector<LiveSensor> make_sensors(const SnifferOptions& options, const Pseudonymiser& pseudonymiser);

/// With a new session.
Sender make_sender(const Pseudonymiser& pseudonymiser);

/// The totals that a batch reports, but for its overflow.
SnifferTotals make_totals(const FrameCounts& counts, const Pseudonymiser& pseudonymiser,
                          std::uint64_t missed = 0);

/// The closing line of the log. `lead` goes in front of it.
void log_summary(const FrameCounts& counts, const Pseudonymiser& pseudonymiser, std::string_view lead = {});

}  // namespace ratecount::sniffer
