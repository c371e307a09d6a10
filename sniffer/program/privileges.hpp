#pragma once

#include "sniffer/program/options.hpp"

namespace ratecount::sniffer {

/// Throws UserError if there is no such user.
void check_user(const std::string& name);

/// Becomes `options.user`, or nobody if we are root, and gives up all that reopening the sources does not
/// need. That leaves CAP_NET_RAW for an interface, and the group of a hostapd socket.
///
/// The TLS files are read at every connect. Where the new user could not read one, `mqtt` is pointed at a
/// copy in memory. Call this before starting any thread. Throws UserError.
void drop_privileges(const SnifferOptions& options, MqttSettings& mqtt);

}  // namespace ratecount::sniffer
