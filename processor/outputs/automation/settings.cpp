#include "processor/outputs/automation/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "common/error.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::array<std::string_view, 6> kMeasureNames{"people",  "people_low",   "people_high",
                                                        "devices", "capacity_use", "ventilation"};

}  // namespace

std::string_view name_of(Measure measure) { return kMeasureNames.at(static_cast<std::size_t>(measure)); }

Measure parse_measure(std::string_view name) {
  const auto* const found = std::ranges::find(kMeasureNames, name);
  if (found != kMeasureNames.end()) return static_cast<Measure>(found - kMeasureNames.begin());
  throw UserError(fmt::format("there is no measure \"{}\"", name),
                  fmt::format("Use one of {}", fmt::join(kMeasureNames, ", ")));
}

std::string_view level_name(const TriggerSettings& trigger, std::size_t level) {
  return level == 0 ? kOffLevel : trigger.levels.at(level - 1).name;
}

std::vector<std::string> level_names(const TriggerSettings& trigger) {
  std::vector<std::string> names{std::string(kOffLevel)};
  for (const LevelSettings& level : trigger.levels) names.push_back(level.name);
  return names;
}

std::string_view level_payload(const TriggerSettings& trigger, std::size_t level) {
  if (level == 0) return trigger.off_payload;
  const LevelSettings& settings = trigger.levels.at(level - 1);
  return settings.payload ? *settings.payload : settings.name;
}

std::optional<std::size_t> find_level(const TriggerSettings& trigger, std::string_view name) {
  for (std::size_t level = 0; level <= trigger.levels.size(); ++level) {
    if (level_name(trigger, level) == name) return level;
  }
  return std::nullopt;
}

double off_threshold(const TriggerSettings& trigger, std::size_t level) {
  const LevelSettings& settings = trigger.levels.at(level - 1);
  const double below = level == 1 ? 0 : trigger.levels.at(level - 2).on;
  return settings.off.value_or((below + settings.on) / 2);
}

std::optional<std::size_t> safe_level(const TriggerSettings& trigger) {
  return trigger.when_missing.empty() ? trigger.levels.size() : find_level(trigger, trigger.when_missing);
}

}  // namespace ratecount::outputs
