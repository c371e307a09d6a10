#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "common/mqtt/message.hpp"
#include "processor/outputs/automation/trigger.hpp"

namespace ratecount::outputs {

struct WebhookCall {
  std::string url;
  std::string body;
  HttpHeader secret;
};

struct TriggerState {
  Trigger trigger;
  std::optional<TriggerChange> sent;
  /// Whether `sent` is from this run. An earlier one has been replaced by the safe level, or may never have
  /// arrived.
  bool in_force = false;
};

/// The triggers of a site, and the messages that they send. It does no I/O and reads no clock.
class Triggers {
 public:
  /// The settings have passed check_trigger().
  Triggers(std::string site, const std::vector<TriggerSettings>& settings);

  /// Takes each result whose Tense is present or backlog. Returns the changes of level, for storing. Nothing
  /// is sent to equipment until switch_to_present().
  std::vector<TriggerChange> update(const Result& result);
  /// See Trigger::go_back().
  void go_back(Time now);

  /// Call it when the area has a new current result. Returns the levels to send.
  std::vector<TriggerChange> switch_to_present(const std::string& area);
  /// Call it when the area's current result has expired. Returns the safe levels to send.
  std::vector<TriggerChange> switch_to_safe(const std::string& area, Time now);
  /// The same for every trigger, when the service ends.
  std::vector<TriggerChange> switch_all_to_safe(Time now);
  /// The same for the triggers that the `next` settings lack, or whose topic or webhook they no longer serve.
  std::vector<TriggerChange> switch_retired_to_safe(const std::vector<TriggerSettings>& next, Time now);

  /// The level in force: the one that each trigger last sent to the building, if it has sent any since the
  /// start.
  std::vector<TriggerChange> current() const;
  /// The same for one trigger. Null before its first level.
  const TriggerChange* current(const std::string& name) const;

  /// The state for Topics::trigger(), then the payload for the trigger's own topic if it has one.
  /// Both are retained, so that a controller learns the level when it starts.
  std::vector<MqttMessage> messages(const TriggerChange& change) const;

  /// The body is the payload if the trigger's levels set any, and otherwise the state.
  std::optional<WebhookCall> webhook_call(const TriggerChange& change) const;

  const std::map<std::string, TriggerState>& states() const { return states_; }
  /// Continues from a stored state. The settings may have changed since: levels are matched by name, and a
  /// trigger that has left the configuration is forgotten.
  void restore(const std::string& name, TriggerState state);

 private:
  void switch_to_safe(const TriggerSettings& settings, Time now, std::vector<TriggerChange>& to_send);
  static void switch_to(const std::optional<TriggerChange>& level, TriggerState& state,
                        std::vector<TriggerChange>& to_send);
  /// As schemas/trigger.schema.json describes it.
  std::string state_json(const TriggerChange& change) const;

  std::string site_;
  std::map<std::string, TriggerSettings> settings_;
  std::multimap<std::string, std::string> names_by_area_;
  std::map<std::string, TriggerState> states_;
};

}  // namespace ratecount::outputs
