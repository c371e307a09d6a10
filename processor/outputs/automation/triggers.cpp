#include "processor/outputs/automation/triggers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "schemas/topics.hpp"

namespace ratecount {

Triggers::Triggers(std::string site, const std::vector<TriggerSettings>& settings) : site_(std::move(site)) {
  for (const TriggerSettings& trigger : settings) {
    settings_.emplace(trigger.name, trigger);
    names_by_area_.emplace(trigger.area, trigger.name);
  }
  adopt_settings();
}

void Triggers::adopt_settings() {
  std::erase_if(states_, [&](const auto& entry) { return !settings_.contains(entry.first); });
  for (const auto& [name, settings] : settings_) states_[name].adopt(settings);
}

std::vector<TriggerChange> Triggers::update(const Result& result) {
  std::vector<TriggerChange> changes;
  for (auto [entry, end] = names_by_area_.equal_range(result.area); entry != end; ++entry) {
    Trigger& trigger = states_.at(entry->second);
    if (trigger.update(settings_.at(entry->second), result)) changes.push_back(*trigger.shown());
  }
  return changes;
}

std::vector<TriggerChange> Triggers::current() const {
  std::vector<TriggerChange> changes;
  for (const auto& [name, trigger] : states_) {
    if (trigger.shown()) changes.push_back(*trigger.shown());
  }
  return changes;
}

std::vector<MqttMessage> Triggers::messages(const TriggerChange& change) const {
  std::vector<MqttMessage> messages{{Topics(site_).trigger(change.trigger), state_json(change), true}};
  const std::string& topic = settings_.at(change.trigger).topic;
  if (!topic.empty()) messages.push_back({topic, change.payload, true});
  return messages;
}

std::optional<WebhookCall> Triggers::webhook_call(const TriggerChange& change) const {
  const TriggerSettings& settings = settings_.at(change.trigger);
  if (settings.webhook.empty()) return std::nullopt;
  const bool own_payloads = std::ranges::any_of(
      settings.levels, [](const LevelSettings& level) { return level.payload.has_value(); });
  return WebhookCall{settings.webhook, own_payloads ? change.payload : state_json(change),
                     settings.webhook_secret};
}

std::string Triggers::state_json(const TriggerChange& change) const {
  const std::string value =
      change.value ? fmt::format("{}", std::round(*change.value * 1000) / 1000) : "null";
  return fmt::format(R"({{"v":1,"site":{},"time":"{}","trigger":{},"area":{},"level":{},"index":{},)"
                     R"("measure":"{}","value":{},"reason":"{}","payload":{}}})",
                     json_string(site_), format_time(change.time), json_string(change.trigger),
                     json_string(change.area), json_string(change.level), change.index,
                     name_of(settings_.at(change.trigger).measure), value, name_of(change.reason),
                     json_string(change.payload));
}

}  // namespace ratecount
