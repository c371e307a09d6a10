#pragma once

// When writing a QoS 1 message fails, Paho C frees it at once and again when the session ends. By then the
// memory may be another connection's, so a broker's restart can crash the process. Versions 1.3.12 to 1.3.14
// do this, and no option avoids it.
//
// The program therefore defines writev() and SSL_write(). When Paho calls them on a dead socket, the write
// seems to succeed, and Paho learns of the loss when it next reads. Nothing counts as delivered before it is
// acknowledged, so nothing is lost. Every other caller gets the system's own result.

#include <sys/uio.h>

#include <span>

namespace ratecount {

/// Call it before using Paho. The call is what links the two functions into the program.
/// Throws UserError if the system's own functions cannot be found.
void guard_paho_writes();

/// What Paho is told after its writev() on `socket` has failed with `error`. It sets errno as writev() does.
ssize_t paho_result_of_failed_write(int socket, std::span<const iovec> parts, int error);

}  // namespace ratecount
