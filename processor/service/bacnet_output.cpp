#include "processor/service/bacnet_output.hpp"

#include <optional>

namespace ratecount::service {

outputs::bacnet::PresentSource bacnet_source(const Site& site, const outputs::Present& present,
                                             const outputs::Triggers& triggers, const Clock& clock) {
  return {[&present, clock](const std::string& place) { return present.current(place, clock()); },
          [&triggers](const std::string& trigger) {
            const outputs::TriggerChange* level = triggers.current(trigger);
            return level != nullptr ? std::optional(level->index) : std::nullopt;
          },
          [&site](const std::string& place) { return site.full_room(place).value(); }};
}

void add_bacnet_status(const StatusList& list, const outputs::bacnet::BacnetStatus& status) {
  const outputs::bacnet::BacnetCounters& counted = status.counters;
  list.check("bacnet", status.problem);
  list.counter("bacnet_answered", "BACnet requests that were served.", counted.answered);
  list.counter("bacnet_refused", "BACnet requests that got an error, writes included.", counted.refused);
  list.counter("bacnet_malformed", "Datagrams that break the BACnet protocol.", counted.malformed);
  list.counter("bacnet_ignored", "BACnet datagrams that get no answer, such as most broadcasts.",
               counted.ignored);
  list.counter("bacnet_notifications", "BACnet notifications of a change of value.", counted.notifications);
  list.counter("bacnet_unconfirmed", "BACnet notifications whose confirmation never came.",
               counted.unconfirmed);
  list.counter("bacnet_unsent", "BACnet datagrams that the system would not send.", counted.unsent);
  list.counter("bacnet_displaced", "BACnet subscriptions that gave way to a new one.", counted.displaced);
  list.counter("bacnet_damaged", "Files of BACnet subscriptions that were found damaged.",
               status.found_damaged_file ? 1 : 0);
  list.gauge("bacnet_subscriptions", "Active BACnet subscriptions.", status.subscriptions);
  list.gauge("bacnet_subscriptions_saved", "1 if the BACnet subscriptions would survive a crash.",
             status.subscriptions_saved ? 1 : 0);
}

}  // namespace ratecount::service
