#pragma once

#include "sniffer/program/options.hpp"

namespace ratecount::sniffer {

// Each returns the exit status, or throws UserError.

/// Publishes or prints a capture with its own times.
int run_replay(const SnifferOptions& options);

/// Publishes or prints what the live sources hear, until a signal or the end of them all.
int run_live(const SnifferOptions& options);

/// Listens for a minute, or reads a capture, and prints a summary that names no device or network.
int run_report(const SnifferOptions& given);

/// Tests all that the options name, and prints how to mend each failure.
int run_check(const SnifferOptions& options);

}  // namespace ratecount::sniffer
