#include "processor/tools/tables/table.hpp"

#include <fmt/core.h>

#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/times.hpp"

namespace ratecount {
namespace {

constexpr std::string_view kTimeNames =
    "frametimeepoch timeepoch epoch epochtime unixtime frametimeutc timeutc timestamputc datetimeutc utctime "
    "utc timestamp datetime dateandtime time frametime arrivaltime localtime timelocal timeofday ts t when "
    "clock zeit uhrzeit zeitstempel heure hora";
constexpr std::string_view kDateNames = "date dateutc day datum fecha";
constexpr std::string_view kHalfDayNames = "ampm meridiem";
constexpr std::string_view kZoneNames = "timezone tz utcoffset";
/// Bounds on the search for the header or the first row of data.
constexpr int kMostTitleRows = 50;
constexpr std::size_t kMostColumnsSearched = 64;

/// "Head count (people)" gives "headcount".
std::string column_key(std::string_view name) {
  std::string key = ascii_lower(name.substr(0, name.find_first_of("([")));
  std::erase_if(key, [](char c) { return !is_ascii_letter(c) && !is_ascii_digit(c); });
  return key;
}

/// The zone in a heading such as "Time (UTC)", "time [+01:00]" or "time_utc"; else empty.
std::string zone_in_heading(std::string_view heading) {
  const std::size_t open = heading.find_first_of("([");
  if (open == std::string_view::npos) return column_key(heading).ends_with("utc") ? "UTC" : "";
  const std::string_view note = heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1);
  return read_utc_offset(note) ? std::string(note) : "";
}

/// The delimiters to try: the one that a spreadsheet's "sep=" line names, or the usual ones.
std::string_view delimiters_for(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  return text.size() > 4 && ascii_lower(text.substr(0, 4)) == "sep=" ? text.substr(4, 1) : "\t;|, ";
}

/// Whether a cell can only be the rest of a time: "PM", "CET", "+0100" or "+01:00".
bool continues_a_clock(std::string_view cell) {
  if (place_in("am pm a.m. p.m.", ascii_lower(cell))) return true;
  const bool has_sign = cell.starts_with('+') || cell.starts_with('-');
  const bool capitals = std::ranges::none_of(cell, [](char c) { return c >= 'a' && c <= 'z'; });
  return (has_sign ? cell.size() >= 5 : capitals) && read_utc_offset(cell);
}

bool is_comment(const TableRow& row) { return row.cell(0).starts_with('#'); }

}  // namespace

std::optional<Table> Table::open(std::string_view text, std::string_view name, const ValueColumn& value,
                                 const TableOptions& options) {
  check_timezone(options);
  std::optional<Table> table;
  for (const char delimiter : delimiters_for(text)) {
    // Between spaces, the words of a title could pass for a header.
    if (!table && delimiter != ' ') table = by_header({text, delimiter, value.multiline}, value);
  }
  for (const char delimiter : delimiters_for(text)) {
    if (!table) table = by_content({text, delimiter, false}, value);
  }
  if (!table) return {};
  table->first_row_ = table->rows_;
  table->name_ = name;
  table->options_ = options;
  if (table->time_ < table->header_.size()) {
    const std::string zone = zone_in_heading(table->header_[table->time_]);
    if (!zone.empty()) table->options_.timezone = zone;
  }
  return table;
}

std::optional<Table> Table::by_header(RowReader rows, const ValueColumn& value) {
  Table table(rows);
  TableRow row;
  for (int tried = 0; tried < kMostTitleRows && table.rows_.next(row); ++tried) {
    table.set_header(row);
    const auto time = table.column(kTimeNames);
    const auto date = table.column(kDateNames);
    const auto values = table.column(value.names);
    if (!values || (!time && !date)) continue;
    table.time_ = time ? *time : *date;
    table.date_ = time ? date : std::nullopt;
    table.value_ = *values;
    table.named_ = true;
    // A lone "date" heading may stand beside a time of day under a word that is not known here.
    Table probe = table;
    if (!time && probe.next(row) && probe.find_columns_in(row, value) && probe.date_ == date) {
      table.date_ = date;
      table.time_ = probe.time_;
    }
    return table;
  }
  return {};
}

std::optional<Table> Table::by_content(RowReader rows, const ValueColumn& value) {
  Table table(rows);
  TableRow row;
  for (int tried = 0; tried < kMostTitleRows && rows.next(row); ++tried) {
    if (!is_comment(row) && table.find_columns_in(row, value)) {
      if (table.header_.size() < row.cells.size()) table.set_header({});
      const auto by_name = table.column(value.names);
      table.named_ = by_name.has_value();
      table.value_ = by_name.value_or(table.value_);
      return table;
    }
    // A row with a value is data whose time is unreadable: leave it for the reader to report.
    if (!is_comment(row) && row.cells.size() > 1 && std::ranges::any_of(row.cells, value.fits) &&
        !row.cell(0).empty() && is_ascii_digit(row.cell(0).front())) {
      continue;
    }
    table.set_header(row);
    table.rows_ = rows;
  }
  return {};
}

void Table::set_header(const TableRow& row) {
  header_ = row.cells;
  while (!header_.empty() && header_.back().empty()) header_.pop_back();
  half_day_ = column(kHalfDayNames);
  zone_ = column(kZoneNames);
}

/// Takes the first time, in one cell or two, and the first other cell that fits the value.
bool Table::find_columns_in(const TableRow& row, const ValueColumn& value) {
  const std::size_t columns = std::min(row.cells.size(), kMostColumnsSearched);
  const auto reads_as_time = [&](std::optional<std::size_t> date, std::size_t time) {
    date_ = date;
    time_ = time;
    return read_written_time(time_text(row)).has_value();
  };
  for (std::size_t at = 0; at < columns; ++at) {
    const bool clock_follows = row.cell(at + 1).find_first_of(":h") != std::string_view::npos;
    if (!reads_as_time({}, at) && !(clock_follows && reads_as_time(at, at + 1))) continue;
    for (value_ = 0; value_ < columns; ++value_) {
      if (!is_time_column(row, value_) && value.fits(row.cell(value_))) return true;
    }
  }
  return false;
}

std::optional<std::size_t> Table::place_of(std::size_t column, std::string_view names) const {
  const std::string_view name = heading(column);
  return name.find('%') == std::string_view::npos ? place_in(names, column_key(name)) : std::nullopt;
}

std::optional<std::size_t> Table::column(std::string_view names) const {
  std::optional<std::size_t> best, best_place;
  for (std::size_t at = 0; at < header_.size(); ++at) {
    const auto place = place_of(at, names);
    if (place && (!best_place || place < best_place)) {
      best = at;
      best_place = place;
    }
  }
  return best;
}

bool Table::next_of(RowReader& rows, TableRow& row) const {
  while (rows.next(row)) {
    const bool header_again =
        time_ < header_.size() && !header_[time_].empty() && row.cell(time_) == header_[time_];
    if (!is_comment(row) && !header_again) return true;
  }
  return false;
}

std::vector<std::size_t> Table::clock_continuation(const TableRow& row) const {
  std::vector<std::size_t> columns;
  if (row.cell(time_).find(':') == std::string_view::npos) return columns;
  for (std::size_t at = time_ + 1; at <= time_ + 2 && heading(at).empty() && continues_a_clock(row.cell(at));
       ++at) {
    columns.push_back(at);
  }
  for (const auto& named : {half_day_, zone_}) {
    if (named) columns.push_back(*named);
  }
  return columns;
}

bool Table::is_time_column(const TableRow& row, std::size_t column) const {
  return column == time_ || column == date_ || std::ranges::count(clock_continuation(row), column) > 0;
}

std::string Table::time_text(const TableRow& row) const {
  std::string time(row.cell(time_));
  for (const std::size_t column : clock_continuation(row)) time.append(" ").append(row.cell(column));
  if (!date_ || read_written_time(time)) return time;
  const std::string_view date = row.cell(*date_);
  // Spreadsheets give a date without a time the hour of midnight.
  return std::string(trim_cell(fmt::format("{} {}", date.substr(0, date.find(" 00:00")), time)));
}

std::optional<Time> Table::time_of(const TableRow& row) {
  const std::string text = time_text(row);
  const std::optional<WrittenTime> written = read_written_time(text);
  if (!written) return {};
  if (written->date != WrittenTime::Date::settled && !dates_surveyed_) learn_date_order();
  try {
    return resolve_time(*written, text, options_);
  } catch (const UserError& error) {
    throw error_at(row.line, error);
  }
}

/// One date such as 14/03/2024, anywhere in the table, settles the others.
void Table::learn_date_order() {
  dates_surveyed_ = true;
  RowReader rows = first_row_;
  for (TableRow row; !options_.date_order && next_of(rows, row);) {
    if (const auto written = read_written_time(time_text(row))) {
      options_.date_order = evident_date_order(*written);
    }
  }
}

UserError Table::error_at(std::size_t line, const UserError& error) const {
  return {fmt::format("{}:{}", name_, line), error};
}

}  // namespace ratecount
