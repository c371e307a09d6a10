#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "processor/history/reports/time_zone.hpp"
#include "schemas/time.hpp"

namespace ratecount::tools {

/// Spreadsheets count days, in local time. Numbers from 1 January 2000 up to 2100 are read so.
inline constexpr int kFirstDayNumber = 36526, kLastDayNumber = 73051;
inline constexpr int kDayOf1970 = 25569;

/// A time as it is spelt, before its zone and the order of its date are settled.
struct WrittenTime {
  enum class Date : std::uint8_t {
    settled,     ///< `numbers` are the year, month and day.
    year_last,   ///< 01/02/2024: the day and month may be in either order.
    dotted,      ///< 01.02.2024: the day is first unless the table or the user says otherwise.
    year_unsure  ///< 01-02-03: the year may be first or last.
  };

  /// Counted times have the date 1970-01-01, and all the rest in `since_midnight`.
  enum class Form : std::uint8_t { calendar, seconds, milliseconds, microseconds, nanoseconds, day_number };

  Form form = Form::calendar;
  Date date = Date::settled;
  std::array<int, 3> numbers{1970, 1, 1};
  Duration since_midnight{};
  std::optional<Duration> utc_offset;
  std::string zone_name;  ///< As written, where it does not give one offset: "CST", "Europe/Prague".

  bool operator==(const WrittenTime&) const = default;
};

/// Reads a date with a time of day, or a count since 1970 in s, ms, µs or ns, or a spreadsheet's day number.
std::optional<WrittenTime> read_written_time(std::string_view text);

/// "date" for a time of day alone, "time of day" for a date alone, and "year" for "Mar 14 12:54".
std::optional<std::string_view> missing_part_of_time(std::string_view text);

using history::read_utc_offset;

}  // namespace ratecount::tools
