#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <ranges>

#include "common/error.hpp"
#include "common/names.hpp"
#include "processor/outputs/automation/places.hpp"
#include "processor/outputs/automation/settings.hpp"
#include "schemas/topics.hpp"

namespace ratecount::outputs {
namespace {

std::vector<std::string_view> topic_parts(std::string_view topic) {
  std::vector<std::string_view> parts;
  for (const auto part : std::views::split(topic, '/')) parts.emplace_back(part.begin(), part.end());
  return parts;
}

/// A broker drops the connection at a topic that it dislikes, which would hold up every other message.
void check_publish_topic(std::string_view what, std::string_view topic) {
  constexpr std::size_t kMostParts = 32;
  const std::vector<std::string_view> parts = topic_parts(topic);
  const auto allowed = [](std::string_view part) { return part.empty() || is_valid_name(part); };
  if (!topic.empty() && !topic.starts_with('$') && parts.size() <= kMostParts &&
      std::ranges::all_of(parts, allowed)) {
    return;
  }
  throw UserError(
      fmt::format("cannot publish to the {} \"{}\"", what, topic),
      fmt::format("Use up to {} parts of up to {} bytes with / between them, without + # \\ or a leading $",
                  kMostParts, kMaxNameBytes));
}

bool is_own_topic(std::string_view topic) {
  constexpr std::array<std::string_view, 7> kBranches{"probes",  "presence", "occupancy", "trigger",
                                                      "service", "clock",    "headcount"};
  const std::vector<std::string_view> parts = topic_parts(topic);
  if (parts.size() < 3 || parts[0] != "ratecount") return false;
  const Topics topics(parts[1]);
  return std::ranges::find(kBranches, parts[2]) != kBranches.end() || topic == topics.alert() ||
         topic == topics.open_alerts();
}

void check_topic(const TriggerSettings& trigger) {
  if (trigger.topic.empty()) return;
  check_publish_topic("topic", trigger.topic);
  if (is_own_topic(trigger.topic)) {
    throw UserError(
        fmt::format("the topic \"{}\" is one of RateCount's own", trigger.topic),
        "Choose another, or leave it out: the state goes to ratecount/<site>/trigger/<name> anyway");
  }
}

/// Returns the value that the measure has in the empty place.
double check_measure(const TriggerSettings& trigger, const PlaceFacts& place) {
  if (trigger.measure == Measure::capacity_use && !place.has_capacity) {
    throw UserError(fmt::format("\"{}\" has no capacity to measure capacity_use by", trigger.area),
                    "Set its capacity");
  }
  if (trigger.measure != Measure::ventilation) return 0;
  if (place.least_ventilation) return *place.least_ventilation;
  throw UserError(fmt::format("\"{}\" has no ventilation demand", trigger.area),
                  "Set litres_per_person or litres_per_square_metre on the area");
}

void check_level(const TriggerSettings& trigger, std::size_t level, double when_empty, const CheckAtKey& at) {
  const LevelSettings& settings = trigger.levels[level - 1];
  at(level, "name", [&] { check_name("level", settings.name); });
  const auto fail = [&](std::string_view key, const std::string& cause, const std::string& remedy) {
    at(level, key,
       [&] { throw UserError(fmt::format("the level \"{}\" {}", settings.name, cause), remedy); });
  };
  if (settings.name == kKeepLevel || find_level(trigger, settings.name) != level) {
    fail("name", "has a name that is taken", "Give each level its own name, other than off and keep");
  }
  const double off = off_threshold(trigger, level);
  const std::string_view off_key = settings.off ? "off" : "on";
  if (!std::isfinite(settings.on) || !std::isfinite(off))
    fail("on", "has no finite threshold", "Give numbers");
  const bool on_too_low = level > 1 && settings.on <= trigger.levels[level - 2].on;
  if (on_too_low || (level > 1 && off < off_threshold(trigger, level - 1))) {
    fail(on_too_low ? "on" : off_key, "has thresholds that are not above those of the level before it",
         "List the levels from lowest to highest");
  }
  if (off <= when_empty) {
    fail(off_key,
         fmt::format("would never end: it ends below {}, and {} is never below {}", off,
                     name_of(trigger.measure), when_empty),
         fmt::format("Set on and off above {}", when_empty));
  }
  if (off > settings.on) fail("off", "has off above on", "Set off lower than on");
  if (settings.on_after < Duration::zero() || settings.off_after < Duration::zero()) {
    fail({}, "has a negative hold time", "Give a duration such as \"5m\"");
  }
}

}  // namespace

void check_trigger(const TriggerSettings& trigger, const SiteSettings& site,
                   std::span<const TriggerSettings> earlier, const CheckAtKey& at) {
  const auto fail = [&](std::string_view key, const std::string& cause, const std::string& remedy) {
    at(0, key, [&] { throw UserError(cause, remedy); });
  };
  at(0, "name", [&] { check_name("trigger", trigger.name); });
  if (std::ranges::find(earlier, trigger.name, &TriggerSettings::name) != earlier.end()) {
    fail("name", fmt::format("two triggers are named \"{}\"", trigger.name), "Give each its own name");
  }
  const std::optional<PlaceFacts> place = find_place_facts(trigger.area, site);
  if (!place) {
    return fail("area", fmt::format("there is no area or group \"{}\"", trigger.area),
                "Set area to the name of an [[area]] or a [[group]]");
  }
  double when_empty = 0;
  at(0, "measure", [&] { when_empty = check_measure(trigger, *place); });
  if (trigger.levels.empty()) {
    fail({}, fmt::format("the trigger \"{}\" has no level", trigger.name),
         "Add a [[trigger.level]] with a name and an on threshold");
  }
  for (std::size_t level = 1; level <= trigger.levels.size(); ++level)
    check_level(trigger, level, when_empty, at);
  if (trigger.when_missing != kKeepLevel && !safe_level(trigger)) {
    fail("when_missing", fmt::format("when_missing names \"{}\", which is not a level", trigger.when_missing),
         R"(Use the name of one of this trigger's levels, "off" or "keep")");
  }
  at(0, "topic", [&] { check_topic(trigger); });
}

void check_home_assistant(const HomeAssistantSettings& settings) {
  check_publish_topic("prefix", settings.prefix);
  if (settings.prefix.ends_with('/')) throw UserError("the prefix ends with a slash", "Leave the slash out");
}

}  // namespace ratecount::outputs
