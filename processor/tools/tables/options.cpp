#include "processor/tools/tables/options.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {
namespace {

constexpr std::string_view kSharedRoles = "time date sheet";
constexpr std::string_view kHeadCountRoles = "people area";
constexpr std::string_view kProbeLogRoles = "address signal channel sequence type";

/// A comma starts a new entry only before "ROLE=", so a heading may contain commas.
ColumnChoices split_column_choices(std::string_view text) {
  ColumnChoices choices;
  while (!text.empty()) {
    const std::size_t equals = std::min(text.find('='), text.size());
    const std::size_t next_equals = text.find('=', equals + 1);
    const std::size_t comma =
        next_equals == std::string_view::npos ? next_equals : text.rfind(',', next_equals);
    const std::string_view entry = text.substr(0, comma > equals ? comma : text.size());
    const std::string role = ascii_lower(trim_cell(entry.substr(0, equals)));
    const std::string_view column = trim_cell(entry.substr(std::min(equals + 1, entry.size())));
    const bool known =
        is_one_of(kSharedRoles, role) || is_one_of(kHeadCountRoles, role) || is_one_of(kProbeLogRoles, role);
    if (!known || column.empty()) {
      throw UserError(fmt::format("--columns cannot use {}", quote_cell(entry)),
                      fmt::format("Write ROLE=HEADING or ROLE=NUMBER, where ROLE is one of: {} {} {}",
                                  kSharedRoles, kHeadCountRoles, kProbeLogRoles));
    }
    choices[role] = column;
    text.remove_prefix(std::min(entry.size() + 1, text.size()));
  }
  return choices;
}

}  // namespace

std::optional<history::TimeZone> TableOptions::zone() const {
  try {
    return timezone.empty() ? std::nullopt : std::optional(history::TimeZone::named(timezone));
  } catch (const UserError& error) {
    throw UserError("--timezone", error);
  }
}

void TableOptions::add_columns(std::string_view text) {
  const ColumnChoices choices = split_column_choices(text);
  const auto has_any = [&](std::string_view roles) {
    return std::ranges::any_of(choices, [&](const auto& choice) { return is_one_of(roles, choice.first); });
  };
  const bool for_counts = has_any(kHeadCountRoles) || !has_any(kProbeLogRoles);
  const bool for_logs = has_any(kProbeLogRoles) || !has_any(kHeadCountRoles);
  for (const auto& [role, column] : choices) {
    if (for_counts && !is_one_of(kProbeLogRoles, role)) head_count_columns[role] = column;
    if (for_logs && !is_one_of(kHeadCountRoles, role)) probe_log_columns[role] = column;
  }
}

DateOrder parse_date_order(std::string_view text) {
  if (const auto place = place_in("dmy mdy ymd", ascii_lower(text))) return static_cast<DateOrder>(*place);
  throw UserError(fmt::format("{} is not an order of dates", quote_cell(text)),
                  "Give --date-order dmy, mdy or ymd");
}

}  // namespace ratecount::tools
