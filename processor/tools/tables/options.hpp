#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "processor/history/reports/time_zone.hpp"

namespace ratecount::tools {

enum class DateOrder : std::uint8_t { dmy, mdy, ymd };

/// The columns that the user named: a heading or a number from 1, by role, such as "people".
using ColumnChoices = std::map<std::string, std::string, std::less<>>;

/// What a table cannot say about itself. Messages name these by their command-line options.
struct TableOptions {
  /// The zone of times written without one: "Europe/Prague", "UTC", "+01:00" or "local". Empty if unknown.
  std::string timezone;
  /// How to read 01/02/2024 where no other date of the table settles it.
  std::optional<DateOrder> date_order;
  ColumnChoices head_count_columns;
  ColumnChoices probe_log_columns;
  /// Whose rows to take from head counts of several areas.
  std::string area;

  /// Absent if `timezone` is empty. Throws UserError if it is unknown.
  std::optional<history::TimeZone> zone() const;

  /// Adds one --columns value, "ROLE=COLUMN,...". Its time and date apply to the kind of table that its other
  /// roles belong to, or to both kinds if it has no others. Throws UserError.
  void add_columns(std::string_view text);
};

/// Reads "dmy", "mdy" or "ymd". Throws UserError.
DateOrder parse_date_order(std::string_view text);

}  // namespace ratecount::tools
