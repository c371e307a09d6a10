#pragma once

#include <algorithm>
#include <locale>

#include "processor/config/config.hpp"
#include "processor/config/toml_table.hpp"

namespace ratecount::config {

/// [[area]], [[group]] and [[sensor]].
void read_places(const TomlTable& top, const ConfigOverrides& overrides, Config& config);

/// One [[area]], without checking the names of other areas that it mentions.
AreaSettings read_area(const TomlTable& table, const ConfigOverrides& overrides,
                       std::vector<std::string>& warnings);

/// One [[group]], with its members as they are written.
GroupSettings read_group(const TomlTable& table);

/// Checks the members of the site's groups, and replaces each group among them with its areas.
void resolve_groups(const std::vector<TomlTable>& tables, SiteSettings& site);

/// Gives the areas and groups that have been read their own opening hours, or those that they inherit.
void read_opening_hours(const TomlTable& top, Config& config);

/// Reads a file from `ratecount calibrate` into `area`. Returns the estimator that it was made for.
EstimatorName read_calibration(const std::filesystem::path& file, AreaSettings& area);

EstimatorName parse_estimator(std::string_view name);

/// Whether [http] gives an admin token. The secret itself is not read.
bool has_admin_token(const TomlTable& top);

/// [http].
void read_page(const TomlTable& top, Config& config);

/// [mqtt] and [influxdb].
void read_connections(const TomlTable& top, Config& config);

/// [[trigger]] and [home_assistant].
void read_automation(const TomlTable& top, Config& config);

/// [alerts] and [alerts.email].
void read_alerts(const TomlTable& top, Config& config);

/// [bacnet], and the instance numbers of the areas, groups and triggers that have been read.
void read_bacnet(const TomlTable& top, Config& config);

/// Whether the text has nothing but ASCII letters, digits and these signs.
inline bool is_plain_text(std::string_view text, std::string_view signs) {
  return std::ranges::all_of(text, [signs](char c) {
    return std::isalnum(c, std::locale::classic()) || signs.find(c) != std::string_view::npos;
  });
}

inline constexpr TomlTable::Range kSignalRange{-127, 0};
/// A sensor hears a phone louder than this only from a hand's width away, so a higher limit counts nobody.
inline constexpr double kHighestPlausibleLimit = -20;
inline constexpr TomlTable::Range kSoftnessRange{0, 30};
inline constexpr TomlTable::Range kRatioRange{0.001, 1000};
inline constexpr TomlTable::Range kRatioErrorRange{0, 10};
inline constexpr TomlTable::Range kAmountRange{0, 1e9};
inline constexpr TomlTable::Range kCapacityRange{1, 1e9};

}  // namespace ratecount::config
