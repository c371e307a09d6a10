#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/outputs/http/http_message.hpp"
#include "schemas/time.hpp"

namespace ratecount {
struct SiteSettings;
}

namespace ratecount::outputs {

/// The column of a result that a trigger watches.
enum class Measure : std::uint8_t { people, people_low, people_high, devices, capacity_use, ventilation };

std::string_view name_of(Measure measure);

/// Throws UserError, listing the choices.
Measure parse_measure(std::string_view name);

/// The level below all configured ones.
inline constexpr std::string_view kOffLevel = "off";
/// As `when_missing`: stay at the last level.
inline constexpr std::string_view kKeepLevel = "keep";

/// [[trigger.level]]
struct LevelSettings {
  std::string name = "on";
  double on = 1;              ///< Reached at or above this value.
  std::optional<double> off;  ///< Left below this value. Unset: half way from `on` to the level below.
  Duration on_after{};        ///< How long the value must stay at or above `on`.
  /// How long it must stay below `off`. A still phone may be silent for three minutes.
  Duration off_after = std::chrono::minutes{5};
  std::optional<std::string> payload;  ///< Unset: the level's name.
};

/// [[trigger]]
struct TriggerSettings {
  std::string name;
  std::string area;  ///< An area or a group.
  Measure measure = Measure::people;
  std::vector<LevelSettings> levels;  ///< From lowest to highest.
  std::string off_payload{kOffLevel};
  /// The safe state without data: a level's name, "off" or "keep". Empty for the highest level.
  std::string when_missing;
  std::string topic;    ///< Gets each level's payload; empty for none. Topics::trigger() gets JSON anyway.
  std::string webhook;  ///< An http:// or https:// URL; empty for none.
  HttpHeader webhook_secret;  ///< Sent with each call, unless its value is empty.
};

/// A trigger's levels are numbered from 1, and 0 is off.
std::string_view level_name(const TriggerSettings& trigger, std::size_t level);
std::vector<std::string> level_names(const TriggerSettings& trigger);
std::string_view level_payload(const TriggerSettings& trigger, std::size_t level);
std::optional<std::size_t> find_level(const TriggerSettings& trigger, std::string_view name);
/// The value below which a level from 1 up is left.
double off_threshold(const TriggerSettings& trigger, std::size_t level);
/// The level without data; nothing for "keep".
std::optional<std::size_t> safe_level(const TriggerSettings& trigger);

/// [home_assistant]
struct HomeAssistantSettings {
  std::string prefix = "homeassistant";
};

/// Runs a check on one key of a trigger, or of its level from 1 up, so that an error can be given its line.
using CheckAtKey =
    std::function<void(std::size_t level, std::string_view key, const std::function<void()>& check)>;

/// Throws UserError if the trigger cannot work at this site, or clashes with one of those before it.
void check_trigger(const TriggerSettings& trigger, const SiteSettings& site,
                   std::span<const TriggerSettings> earlier, const CheckAtKey& at);

/// Throws UserError.
void check_home_assistant(const HomeAssistantSettings& settings);

}  // namespace ratecount::outputs
