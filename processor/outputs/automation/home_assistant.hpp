#pragma once

#include <functional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/mqtt/message.hpp"
#include "processor/outputs/automation/settings.hpp"

namespace ratecount::outputs {

/// Retained messages that make each area and group a device in Home Assistant, with its counts and its
/// triggers as entities. The site is one too, with its alerts. Publish them at each connect, and when Home
/// Assistant announces itself.
///
/// The entities need "online" on Topics::service(), and results on home_assistant_state_topic().
std::vector<MqttMessage> discovery_messages(const HomeAssistantSettings& settings, std::string_view site,
                                            const SiteSettings& places,
                                            std::span<const TriggerSettings> triggers);

/// Messages that delete from Home Assistant, and from the broker, the entities that only `before` announces.
std::vector<MqttMessage> withdrawal_messages(std::span<const MqttMessage> before,
                                             std::span<const MqttMessage> after);

/// The topic on which the entities of an area or a group read its result's JSON. Publish only current results
/// there, since Home Assistant treats every message as the current state. Do not retain it, or it would never
/// expire. It lies under the discovery prefix, which a broker's access rules already have to allow.
std::string home_assistant_state_topic(const HomeAssistantSettings& settings, std::string_view site,
                                       std::string_view place);

/// The topic on which the site's own entities read its open alerts. Retain it.
std::string home_assistant_alerts_topic(const HomeAssistantSettings& settings, std::string_view site);

inline constexpr std::string_view kHomeAssistantStatusTopic = "homeassistant/status";

/// The topics on which Home Assistant may say "online" when it starts. It then needs the discovery messages,
/// followed by the latest results. Its default topic ignores the discovery prefix, but users often move it
/// under the prefix, so both are returned.
std::set<std::string, std::less<>> home_assistant_status_topics(const HomeAssistantSettings& settings);

}  // namespace ratecount::outputs
