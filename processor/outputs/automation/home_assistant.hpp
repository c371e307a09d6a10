#pragma once

#include <functional>
#include <set>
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
/// The entities need "online" on Topics::service(), and results on home_assistant_state_topic().
std::vector<MqttMessage> discovery_messages(const HomeAssistantSettings& settings, std::string_view site,
                                            const SiteSettings& places,
                                            std::span<const TriggerSettings> triggers);

/// Where the entities of an area or a group read its result's JSON. Publish only the present there, since
/// Home Assistant takes every message for the state of now. Do not retain it, or it would never expire.
/// The topic lies under the discovery prefix, which a broker's access rules already have to allow.
std::string home_assistant_state_topic(const HomeAssistantSettings& settings, std::string_view site,
                                       std::string_view place);

inline constexpr std::string_view kHomeAssistantStatusTopic = "homeassistant/status";

/// Where Home Assistant may say "online" when it starts. It then needs the discovery messages, and after
/// them the latest results. Its default topic does not follow the prefix, but users often make it do so.
std::set<std::string, std::less<>> home_assistant_status_topics(const HomeAssistantSettings& settings);

}  // namespace ratecount
