#include "processor/tools/tables/times/times.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"

namespace ratecount::tools {
namespace {

std::optional<history::LocalDate> date_in_order(const WrittenTime& time, DateOrder order) {
  return time.dates.at(static_cast<std::size_t>(order));
}

history::LocalDate date_of(const WrittenTime& time, std::optional<DateOrder> order) {
  using enum WrittenTime::Order;
  if (!order) order = evident_date_order(time);
  if (!order && time.order == open)
    throw CellFault{"has no clear order of year, month and day", "Give --date-order dmy, mdy or ymd"};
  if (!order && time.order == year_last && time.dates[0] != time.dates[1]) {
    throw CellFault{"has no clear order of day and month",
                    "Give --date-order dmy (day first) or --date-order mdy (month first)"};
  }
  if (const auto date = date_in_order(time, order.value_or(DateOrder::dmy))) return *date;
  throw CellFault{"does not fit the order of day and month in use",
                  "Write all dates in one order, and check --date-order"};
}

history::TimeZone zone_of(const WrittenTime& time, const std::optional<history::TimeZone>& usual) {
  if (time.zone.find('/') == std::string::npos) {
    if (usual) return *usual;
    throw CellFault{"has no clear time zone",
                    "Name it with --timezone, such as --timezone Europe/Prague, UTC or local, or as timezone "
                    "in the configuration"};
  }
  // Looking a name up reads the disk, and a table names the same zone in row after row.
  thread_local history::TimeZone latest;
  try {
    if (ascii_lower(latest.name()) != time.zone) latest = history::TimeZone::named(time.zone);
    return latest;
  } catch (const UserError&) {
    throw CellFault{"has a time zone that is not in the system's zone data",
                    "Write a name such as Europe/Prague, or an offset"};
  }
}

}  // namespace

std::optional<DateOrder> evident_date_order(const WrittenTime& time) {
  std::optional<DateOrder> found;
  for (const DateOrder order : {DateOrder::dmy, DateOrder::mdy, DateOrder::ymd}) {
    if (!date_in_order(time, order) || (order == DateOrder::ymd && time.order != WrittenTime::Order::open))
      continue;
    if (found) return {};
    found = order;
  }
  return found;
}

CellFault not_a_time() {
  return {"is not a date with a time of day",
          "Write it like 2024-03-14T13:00:00Z or 2024-03-14 14:00 +01:00"};
}

Time resolve_time(const WrittenTime& time, const TimeConventions& conventions) {
  const history::LocalTime shown = date_of(time, conventions.date_order) + *time.clock;
  if (time.utc_offset) return Time{shown.time_since_epoch() - *time.utc_offset};
  const history::TimeZone zone = zone_of(time, conventions.zone);
  const std::vector<Time> moments = zone.moments(shown);
  for (const Time moment : moments) {
    if (moments.size() == 1 || ascii_lower(zone.abbreviation(moment)) == time.zone) return moment;
  }
  throw CellFault{fmt::format("{} in the time zone {}, where the clocks changed for daylight saving",
                              moments.empty() ? "never happened" : "happened twice", zone.name()),
                  "Write the offset after such times, or give --timezone a fixed offset such as +01:00"};
}

Time parse_time(std::string_view text, const TableOptions& options) {
  try {
    const WrittenTime time = read_written_time({std::string(trim_cell(text))});
    if (!time.is_whole()) throw not_a_time();
    return resolve_time(time, {options.zone(), options.date_order});
  } catch (const CellFault& error) {
    throw UserError(quote_cell(text) + ' ' + error.fault, error.remedy);
  }
}

}  // namespace ratecount::tools
