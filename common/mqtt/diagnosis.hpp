#pragma once

// Paho gives one error for an unknown host, a closed port and every fault of a certificate, and its
// callback for TLS errors is unsafe in version 1.2. These functions find the cause themselves.

#include <functional>

#include "common/error.hpp"
#include "common/mqtt/broker_url.hpp"
#include "common/mqtt/settings.hpp"

namespace ratecount {

/// Called several times a second during a wait. Return true to abandon the wait.
using GiveUp = std::function<bool()>;

/// Throws UserError unless the CA file, the client certificate and its key can be used.
void check_tls_files(const MqttSettings& settings);

/// Throws UserError unless the host's name resolves in time. Call it before Paho connects, because Paho's own
/// lookup cannot be interrupted and holds Paho's lock.
void check_host_name(const BrokerUrl& url, const GiveUp& give_up);

/// Why an attempt to connect failed. `code` is the CONNACK's, or negative if none came.
/// For TLS this makes a handshake of its own.
UserError explain_failure(int code, const BrokerUrl& url, const MqttSettings& settings,
                          const GiveUp& give_up);

}  // namespace ratecount
