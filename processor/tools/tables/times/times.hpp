#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "processor/history/reports/time_zone.hpp"
#include "processor/tools/tables/options.hpp"
#include "processor/tools/tables/row.hpp"

namespace ratecount::tools {

/// Spreadsheets count days, in local time. Numbers from 1 January 2000 up to 2100 are read so.
inline constexpr int kFirstDayNumber = 36526, kLastDayNumber = 73051;
inline constexpr int kDayOf1970 = 25569;

/// Any long number reads as a time. From 2015 to 2039, it probably is one.
constexpr bool is_in_likely_year(Time time) {
  using namespace std::chrono_literals;
  return time >= std::chrono::sys_days{2015y / 1 / 1} && time < std::chrono::sys_days{2040y / 1 / 1};
}

/// A time as it is spelt, before its zone and the order of its date are settled. Any part may be missing.
struct WrittenTime {
  enum class Form : std::uint8_t { calendar, seconds, milliseconds, microseconds, nanoseconds, day_number };
  /// What the spelling says about the order of the date.
  enum class Order : std::uint8_t {
    stated,     ///< 2024-02-01 or 1 Feb 2024
    year_last,  ///< 01/02/2024: the day and the month may be in either order.
    dotted,     ///< 01.02.2024: the day is first unless the table or the user says otherwise.
    open        ///< 01-02-03: the year may also be first.
  };
  /// What follows the clock after a dash.
  enum class Range : std::uint8_t { none, slot, slot_or_offset, likely_offset };

  Form form = Form::calendar;
  Order order = Order::stated;
  std::array<std::optional<history::LocalDate>, 3> dates;  ///< By DateOrder, where that gives a real date.
  std::optional<Duration> clock;                           ///< The time since midnight.
  std::optional<Duration> utc_offset;
  std::string zone;  ///< Where it gives no one offset: "cst" or "europe/prague".
  Range range = Range::none;
  Duration range_end{};

  bool has_date() const { return dates[0] || dates[1] || dates[2]; }
  bool has_part() const { return has_date() || clock; }
  bool is_whole() const { return has_date() && clock; }
};

/// Reads a date, a time of day or both, a count since 1970 in s, ms, µs or ns, or a spreadsheet's day number.
/// It has no parts if the cell holds anything else. `ending` is AM, PM or a zone from other cells. With the
/// date of another cell as `day`, this cell gives only the time of day.
WrittenTime read_written_time(const Cell& cell, std::string_view ending = {}, const WrittenTime& day = {});

/// Returns the seconds of a text with "12:54:08.5", and leaves "12:54:00" in their place.
Duration take_seconds(std::string& text);

/// The order in which alone this date can be read, as 14/03/2024 can.
std::optional<DateOrder> evident_date_order(const WrittenTime& time);

/// What the table or the user says about all times.
struct TimeConventions {
  std::optional<history::TimeZone> zone;
  std::optional<DateOrder> date_order;
};

/// What is wrong with a cell that holds no time at all.
CellFault not_a_time();

/// The moment that a whole time means. Throws CellFault where the order of its date or its zone is open, or
/// the clocks changed at that time.
Time resolve_time(const WrittenTime& time, const TimeConventions& conventions);

/// Reads one time in any spelling that a table may use. Throws UserError.
Time parse_time(std::string_view text, const TableOptions& options = {});

}  // namespace ratecount::tools
