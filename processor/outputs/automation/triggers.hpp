#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/mqtt/message.hpp"
#include "processor/outputs/automation/trigger.hpp"

namespace ratecount {

struct WebhookCall {
  std::string url;
  std::string body;
  HttpHeader secret;
};

/// The triggers of a site, and what they say. It is free of I/O and of the clock.
class Triggers {
 public:
  /// The settings have passed check_trigger().
  Triggers(std::string site, const std::vector<TriggerSettings>& settings);

  /// Takes every result, no_data and groups included.
  std::vector<TriggerChange> update(const Result& result);

  /// The last change of each trigger that has had one, to publish again after a connect.
  std::vector<TriggerChange> current() const;

  /// The state for Topics::trigger(), then the payload for the trigger's own topic if it has one.
  /// Both are retained, so that a controller learns the level when it starts.
  std::vector<MqttMessage> messages(const TriggerChange& change) const;

  /// The body is the payload if the trigger's levels set any, and otherwise the state.
  std::optional<WebhookCall> webhook_call(const TriggerChange& change) const;

  /// The settings may differ from those at saving: triggers and levels are matched by name.
  /// Needs cereal's chrono, map, optional, string and vector headers.
  template <class Archive>
  void serialize(Archive& archive) {
    archive(states_);
    adopt_settings();
  }

 private:
  void adopt_settings();
  /// As schemas/trigger.schema.json describes it.
  std::string state_json(const TriggerChange& change) const;

  std::string site_;
  std::map<std::string, TriggerSettings> settings_;
  std::multimap<std::string, std::string> names_by_area_;
  std::map<std::string, Trigger> states_;
};

}  // namespace ratecount
