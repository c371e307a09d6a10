#pragma once

#include <memory>

#include "common/clock.hpp"
#include "processor/config/config.hpp"
#include "processor/service/transport.hpp"

namespace ratecount::service {

/// A site's transport as a client of the broker, with a durable session.
///
/// It publishes each tick to the broker, which delivers it after all messages already queued for the site. A
/// backlog is therefore never mistaken for silence or for a slow clock.
std::unique_ptr<Transport> connect_to_broker(const config::Config& config, Clock clock);

}  // namespace ratecount::service
