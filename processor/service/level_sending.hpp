#pragma once

#include <functional>
#include <vector>

#include "processor/outputs/automation/triggers.hpp"
#include "processor/outputs/http/webhook_sender.hpp"

namespace ratecount::service {

/// Tells the building of the triggers' new levels, by MQTT and by their webhooks.
inline void send_levels(const std::vector<outputs::TriggerChange>& levels, const outputs::Triggers& triggers,
                        const std::function<void(MqttMessage)>& publish, outputs::WebhookSender& webhooks) {
  for (const outputs::TriggerChange& level : levels) {
    for (MqttMessage& message : triggers.messages(level)) publish(std::move(message));
    if (auto call = triggers.webhook_call(level))
      webhooks.post(level.trigger, outputs::parse_url(call->url), std::move(call->body),
                    std::move(call->secret));
  }
}

}  // namespace ratecount::service
