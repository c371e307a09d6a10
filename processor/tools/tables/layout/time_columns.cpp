#include "processor/tools/tables/layout/time_columns.hpp"

#include <algorithm>

#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/times/written_time.hpp"

namespace ratecount::tools {
namespace {

constexpr Column kReachOfTime = 64;

/// Whether a cell can only be the rest of a time: "PM", "CET", "+0100" or "+01:00".
bool continues_a_clock(std::string_view cell) {
  if (cell.empty() || is_ascii_digit(cell.front())) return false;
  if (is_one_of("am pm a.m. p.m.", ascii_lower(cell))) return true;
  const bool has_sign = cell.starts_with('+') || cell.starts_with('-');
  const bool capitals = std::ranges::none_of(cell, [](char c) { return c >= 'a' && c <= 'z'; });
  return (has_sign ? cell.size() >= 5 : capitals) && read_utc_offset(cell);
}

}  // namespace

TimeColumns::TimeColumns(const Header& header, Column time, std::optional<Column> date)
    : time_(time),
      date_(date),
      half_day_(header.find("ampm meridiem", time + kReachOfTime)),
      zone_(header.find("timezone tz utcoffset", time + kReachOfTime)),
      last_unnamed_(time) {
  while (last_unnamed_ < time + 2 && header.heading(last_unnamed_ + 1).empty()) ++last_unnamed_;
}

std::vector<Column> TimeColumns::after_clock(const TableRow& row) const {
  std::vector<Column> columns;
  if (row.cell(time_).find(':') == std::string_view::npos) return columns;
  for (Column at = time_ + 1; at <= last_unnamed_ && continues_a_clock(row.cell(at)); ++at)
    columns.push_back(at);
  for (const auto& named : {half_day_, zone_}) {
    if (named) columns.push_back(*named);
  }
  return columns;
}

bool TimeColumns::contains(const TableRow& row, Column column) const {
  return column == time_ || column == date_ || std::ranges::count(after_clock(row), column) > 0;
}

std::string TimeColumns::text(const TableRow& row) const {
  std::string time(row.cell(time_));
  for (const Column column : after_clock(row)) time.append(" ").append(row.cell(column));
  if (!date_ || read_written_time(time)) return time;
  // Spreadsheets give a date without a time the hour of midnight.
  const std::string_view date = row.cell(*date_);
  return std::string(trim_cell(std::string(date.substr(0, date.find(" 00:00"))) + ' ' + time));
}

}  // namespace ratecount::tools
