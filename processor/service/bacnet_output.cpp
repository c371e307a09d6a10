#include "processor/service/bacnet_output.hpp"

#include <optional>

namespace ratecount {
namespace {

bacnet::PresentSource bacnet_source(const Present& present, const Triggers& triggers, const Clock& clock) {
  return {[&present, clock](const std::string& place) {
            // Unlike current(), this includes the replay that drives a place without live sensors.
            const Time now = clock();
            return present.holds(place, now) ? present.last(place, now) : nullptr;
          },
          [&triggers](const std::string& trigger) {
            const TriggerChange* level = triggers.current(trigger);
            return level != nullptr ? std::optional(level->index) : std::nullopt;
          }};
}

}  // namespace

BacnetOutput::BacnetOutput(boost::asio::io_context& io, const Config& config, const Present& present,
                           const Triggers& triggers, const Clock& clock)
    : server_(io, config.bacnet.value(), {config.bacnet.value(), config.counting, config.triggers},
              bacnet_source(present, triggers, clock)),
      has_bbmd_(config.bacnet.value().bbmd.has_value()) {}

void BacnetOutput::add_status(const StatusList& list) const {
  const bacnet::BacnetCounters counted = server_.counters();
  if (has_bbmd_) list.check("bacnet", server_.bbmd_problem());
  list.counter("bacnet_answered", "BACnet requests that were served.", counted.answered);
  list.counter("bacnet_refused", "BACnet requests that got an error, writes included.", counted.refused);
  list.counter("bacnet_malformed", "Datagrams that break the BACnet protocol.", counted.malformed);
  list.counter("bacnet_ignored", "BACnet datagrams that get no answer, such as most broadcasts.",
               counted.ignored);
  list.counter("bacnet_notifications", "BACnet notifications of a change of value.", counted.notifications);
  list.counter("bacnet_unconfirmed", "BACnet notifications whose confirmation never came.",
               counted.unconfirmed);
  list.counter("bacnet_unsent", "BACnet datagrams that the system would not send.", counted.unsent);
  list.gauge("bacnet_subscriptions", "Active BACnet subscriptions.", server_.subscriptions());
}

}  // namespace ratecount
