#pragma once

#include "processor/config/config.hpp"

namespace ratecount::service {

/// Sends every trigger's safe level in place of a service that has crashed. It loads none of the state, which
/// may be what the service crashes on. Throws UserError if the service is running, or if a level was not
/// delivered in time.
void send_safe_levels(const config::Config& config);

}  // namespace ratecount::service
