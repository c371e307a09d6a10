#include "processor/tools/tables/times/times.hpp"

#include <date/date.h>
#include <fmt/format.h>

#include <cstdlib>

#include "common/error.hpp"
#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {
namespace {

DateOrder order_of(const WrittenTime& time, std::string_view text, const TableOptions& options) {
  using enum WrittenTime::Date;
  if (time.date == settled) return DateOrder::ymd;
  if (options.date_order) return *options.date_order;
  if (time.date == year_unsure) {
    throw UserError(fmt::format("the order of year, month and day in {} is ambiguous", quote_cell(text)),
                    "Give --date-order dmy, mdy or ymd");
  }
  if (const auto order = evident_date_order(time)) return *order;
  if (time.date == dotted || time.numbers[0] == time.numbers[1]) return DateOrder::dmy;
  throw UserError(fmt::format("day and month are ambiguous in {}", quote_cell(text)),
                  "Give --date-order dmy (day first) or --date-order mdy (month first)");
}

std::optional<date::local_days> day_of(std::array<int, 3> numbers, DateOrder order) {
  if (order == DateOrder::dmy) numbers = {numbers[2], numbers[1], numbers[0]};
  if (order == DateOrder::mdy) numbers = {numbers[2], numbers[0], numbers[1]};
  const auto [year, month, day] = numbers;
  if (month > 12 || day > 31 || (year >= 100 && (year < 1970 || year > 2286))) return {};
  const date::year_month_day result = date::year{year < 100 ? 2000 + year : year} / month / day;
  return result.ok() ? std::optional(date::local_days(result)) : std::nullopt;
}

Duration offset_in_zone(date::local_time<Duration> local, const WrittenTime& time, std::string_view text,
                        const std::string& zone) {
  const history::TimeZone clocks = *TableOptions{zone}.zone();
  const std::vector<Time> moments = clocks.moments(history::LocalTime{local.time_since_epoch()});
  for (const Time moment : moments) {
    if (moments.size() == 1 || clocks.abbreviation(moment) == time.zone_name)
      return local.time_since_epoch() - moment.time_since_epoch();
  }
  const bool twice = !moments.empty();
  throw UserError(fmt::format("{} {} in the time zone {}, where the clocks changed for daylight saving",
                              quote_cell(text), twice ? "happened twice" : "never happened", zone),
                  "Write the offset after such times, or give --timezone a fixed offset such as +01:00");
}

Duration offset_of(date::local_time<Duration> local, const WrittenTime& time, std::string_view text,
                   const TableOptions& options) {
  if (time.utc_offset) return *time.utc_offset;
  if (time.zone_name.find('/') != std::string::npos) return offset_in_zone(local, time, text, time.zone_name);
  if (options.timezone.empty()) {
    throw UserError(fmt::format("the time zone of {} is ambiguous", quote_cell(text)),
                    "Name it with --timezone, such as --timezone Europe/Prague, UTC or local");
  }
  return offset_in_zone(local, time, text, options.timezone);
}

}  // namespace

std::optional<DateOrder> evident_date_order(const WrittenTime& time) {
  if (time.date != WrittenTime::Date::year_last && time.date != WrittenTime::Date::dotted) return {};
  const bool day_first = day_of(time.numbers, DateOrder::dmy).has_value();
  const bool month_first = day_of(time.numbers, DateOrder::mdy).has_value();
  if (day_first == month_first) return {};
  return day_first ? DateOrder::dmy : DateOrder::mdy;
}

std::optional<Time> resolve_time(const WrittenTime& time, std::string_view text,
                                 const TableOptions& options) {
  const auto exists = [&](DateOrder order) { return day_of(time.numbers, order).has_value(); };
  if (!exists(DateOrder::ymd) && !exists(DateOrder::dmy) && !exists(DateOrder::mdy)) return {};
  const std::optional<date::local_days> day = day_of(time.numbers, order_of(time, text, options));
  if (!day && time.date == WrittenTime::Date::settled) return {};
  if (!day) {
    throw UserError(fmt::format("{} does not fit the order of day and month in use", quote_cell(text)),
                    "Write all dates in one order, and check --date-order");
  }
  const date::local_time<Duration> local = *day + time.since_midnight;
  return Time{local.time_since_epoch() - offset_of(local, time, text, options)};
}

Time parse_time(std::string_view text, const TableOptions& options) {
  const std::optional<WrittenTime> written = read_written_time(trim_cell(text));
  if (const auto time = written ? resolve_time(*written, text, options) : std::nullopt) return *time;
  throw UserError(fmt::format("{} is not a date with a time of day", quote_cell(text)),
                  "Write it like 2024-03-14T13:00:00Z or 2024-03-14 14:00 +01:00");
}

}  // namespace ratecount::tools
