#pragma once

#include "common/clock.hpp"
#include "processor/counting/site.hpp"
#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/bacnet/server.hpp"
#include "processor/outputs/present.hpp"
#include "processor/service/status_list.hpp"

namespace ratecount::service {

/// What the BACnet server reads of a site. `site`, `present` and `triggers` must outlive the result.
outputs::bacnet::PresentSource bacnet_source(const Site& site, const outputs::Present& present,
                                             const outputs::Triggers& triggers, const Clock& clock);

void add_bacnet_status(const StatusList& list, const outputs::bacnet::BacnetStatus& status);

}  // namespace ratecount::service
