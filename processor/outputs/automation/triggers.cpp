#include "processor/outputs/automation/triggers.hpp"

#include <algorithm>
#include <set>

#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "schemas/topics.hpp"

namespace ratecount::outputs {

Triggers::Triggers(std::string site, const std::vector<TriggerSettings>& settings) : site_(std::move(site)) {
  for (const TriggerSettings& trigger : settings) {
    settings_.emplace(trigger.name, trigger);
    names_by_area_.emplace(trigger.area, trigger.name);
    states_[trigger.name].trigger.adopt(trigger);
  }
}

void Triggers::restore(const std::string& name, TriggerState state) {
  const auto settings = settings_.find(name);
  if (settings == settings_.end()) return;
  state.trigger.adopt(settings->second);
  if (state.sent) state.sent = adapted(*state.sent, settings->second);
  states_[name] = std::move(state);
}

std::vector<TriggerChange> Triggers::update(const Result& result) {
  std::vector<TriggerChange> changes;
  for (auto [entry, end] = names_by_area_.equal_range(result.area); entry != end; ++entry) {
    Trigger& trigger = states_.at(entry->second).trigger;
    if (trigger.update(settings_.at(entry->second), result)) changes.push_back(*trigger.shown());
  }
  return changes;
}

void Triggers::go_back(Time now) {
  for (auto& [name, state] : states_) state.trigger.go_back(now);
}

std::vector<TriggerChange> Triggers::switch_to_present(const std::string& area) {
  std::vector<TriggerChange> to_send;
  for (auto [entry, end] = names_by_area_.equal_range(area); entry != end; ++entry) {
    TriggerState& state = states_.at(entry->second);
    const std::optional<TriggerChange>& shown = state.trigger.shown();
    // A higher level from before the safe one must not come back only to sit out its hold.
    const bool outdated = state.sent && state.trigger.is_leaving() && shown->index > state.sent->index;
    switch_to(outdated ? state.sent : shown, state, to_send);
  }
  return to_send;
}

std::vector<TriggerChange> Triggers::switch_to_safe(const std::string& area, Time now) {
  std::vector<TriggerChange> to_send;
  for (auto [entry, end] = names_by_area_.equal_range(area); entry != end; ++entry)
    switch_to_safe(settings_.at(entry->second), now, to_send);
  return to_send;
}

std::vector<TriggerChange> Triggers::switch_all_to_safe(Time now) {
  std::vector<TriggerChange> to_send;
  for (const auto& [name, settings] : settings_) switch_to_safe(settings, now, to_send);
  return to_send;
}

std::vector<TriggerChange> Triggers::switch_retired_to_safe(const std::vector<TriggerSettings>& next,
                                                            Time now) {
  std::set<std::string_view> served{""};
  for (const TriggerSettings& trigger : next) served.insert({trigger.topic, trigger.webhook});
  std::vector<TriggerChange> to_send;
  for (const auto& [name, settings] : settings_) {
    const bool stays = std::ranges::find(next, name, &TriggerSettings::name) != next.end();
    const bool unserved = !served.contains(settings.topic) || !served.contains(settings.webhook);
    if (unserved || !stays) switch_to_safe(settings, now, to_send);
  }
  return to_send;
}

void Triggers::switch_to_safe(const TriggerSettings& settings, Time now,
                              std::vector<TriggerChange>& to_send) {
  TriggerState& state = states_.at(settings.name);
  const std::optional<std::size_t> safe = safe_level(settings);
  switch_to(safe ? change_to(settings, *safe, now, std::nullopt, Reason::no_data) : state.sent, state,
            to_send);
}

void Triggers::switch_to(const std::optional<TriggerChange>& level, TriggerState& state,
                         std::vector<TriggerChange>& to_send) {
  if (!level || (state.in_force && state.sent->index == level->index)) return;
  state.in_force = true;
  state.sent = to_send.emplace_back(*level);
}

std::vector<TriggerChange> Triggers::current() const {
  std::vector<TriggerChange> changes;
  for (const auto& [name, state] : states_) {
    if (state.in_force) changes.push_back(*state.sent);
  }
  return changes;
}

const TriggerChange* Triggers::current(const std::string& name) const {
  const TriggerState& state = states_.at(name);
  return state.in_force ? &*state.sent : nullptr;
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
  return json_text(site_json(site_, {{"time", format_time(change.time)},
                                     {"trigger", change.trigger},
                                     {"area", change.area},
                                     {"level", change.level},
                                     {"index", change.index},
                                     {"measure", name_of(settings_.at(change.trigger).measure)},
                                     {"value", change.value ? json::value(rounded(*change.value)) : nullptr},
                                     {"reason", name_of(change.reason)},
                                     {"payload", change.payload}}));
}

}  // namespace ratecount::outputs
