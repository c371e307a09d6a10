#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/mqtt/message.hpp"
#include "processor/outputs/automation/settings.hpp"

namespace ratecount {

/// Retained messages that make each area and group a device in Home Assistant, with its counts and its
/// triggers as entities. Publish them at each connect, and when Home Assistant announces itself.
///
/// The entities need "online" on Topics::service(), and results that are not retained: Home Assistant
/// would take a retained one for new, and never let it expire.
std::vector<MqttMessage> discovery_messages(const HomeAssistantSettings& settings, std::string_view site,
                                            const SiteSettings& places,
                                            std::span<const TriggerSettings> triggers);

/// Where Home Assistant says "online" when it starts. It then needs the discovery messages, and after
/// them the latest results.
inline std::string home_assistant_status_topic(const HomeAssistantSettings& settings) {
  return settings.prefix + "/status";
}

}  // namespace ratecount
