#include "processor/tools/tables/times/time_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "processor/tools/tables/pattern.hpp"

namespace ratecount::tools {
namespace {

/// Reading a time is slow, so a column is judged by its first cells.
constexpr std::size_t kCellsThatShowTimes = 50;

bool mostly(const Table& table, Column column, bool (*test)(const WrittenTime&)) {
  return table.share(
             column, [&](const Cell& cell) { return test(read_written_time(cell)); }, kCellsThatShowTimes) >=
         0.5;
}

/// Spreadsheets give a date without a time the hour of midnight.
bool holds_dates(const Table& table, Column column) {
  const auto has_hour = [](const Cell& cell) {
    return read_written_time(cell).clock.value_or(Duration{}) != Duration{};
  };
  return mostly(table, column, [](const WrittenTime& time) { return time.has_date(); }) &&
         table.share(column, has_hour, kCellsThatShowTimes) == 0;
}

bool holds_times(const Table& table, Column column) {
  return mostly(table, column, [](const WrittenTime& time) { return time.clock.has_value(); }) &&
         !holds_dates(table, column);
}

bool holds_numbers(const Table& table, Column column) {
  return table.share(column, is_number, kCellsThatShowTimes) > 0.5;
}

bool is_likely(const WrittenTime& time) {
  return time.dates[0] && is_in_likely_year(Time{time.dates[0]->time_since_epoch()});
}

/// Under a heading such as "What time was it?", even "9.30" or "9" may be the time.
bool may_hold_clocks(const Table& table, Column column) {
  static const Pattern kHeading("(at )?(what |which )?(time|hour|when|zeit|uhrzeit)( .*)?|.* time");
  static const Pattern kClock(R"(([01]?\d|2[0-4])([.,]?[0-5]\d?)?)");
  if (table.header().is_named(column, kTimeNames)) return table.variety(column) > 0;
  return match(fmt::format("{}", fmt::join(table.header().words(column), " ")), kHeading) &&
         table.share(column, [](const Cell& cell) { return match(cell.text, kClock).has_value(); }) > 0.8;
}

bool is_headed_as_time(const Header& header, Column column) {
  return header.is_named(column, kTimeNames) ||
         header.has_word(column, "time timestamp date zeit uptime millis micros ms ticks elapsed");
}

/// The user's conventions, but with the zone of a heading such as "Time (UTC)", "time [+01:00]" or
/// "time_utc".
TimeConventions conventions_of(const Header& header, Column column, const TableOptions& options) {
  const std::string_view heading = header.heading(column);
  const std::size_t open = heading.find_first_of("([");
  std::string zone = letters_and_digits(heading).ends_with("utc") ? "UTC" : "";
  if (open != std::string_view::npos)
    zone = heading.substr(open + 1, heading.find_first_of(")]", open) - open - 1);
  try {
    // "Time (local)" means the site's zone, which need not be this machine's.
    if (!zone.empty() && ascii_lower(zone) != "local")
      return {history::TimeZone::named(zone), options.date_order};
  } catch (const UserError&) {  // NOLINT(bugprone-empty-catch): the note is about something else.
  }
  return {options.zone(), options.date_order};
}

/// Of the column's first rows; empty if any of them is unclear.
std::vector<Time> first_moments(const Table& table, Column column, const TableOptions& options) {
  const TimeConventions conventions = conventions_of(table.header(), column, options);
  std::vector<Time> moments;
  try {
    for (std::size_t at = 0; at < std::min(table.sample().size(), kCellsThatShowTimes); ++at) {
      const WrittenTime time = read_written_time(table.sample()[at][column]);
      if (!time.is_whole()) return {};
      moments.push_back(resolve_time(time, conventions));
    }
  } catch (const CellFault&) {
    return {};
  }
  return moments;
}

/// Whether a cell can only be the rest of a time: "PM", "CET", "+0100" or "+01:00".
bool ends_a_clock(const Cell& cell) {
  if (is_one_of("am pm a.m. p.m.", ascii_lower(cell.text))) return true;
  const bool capitals = std::ranges::none_of(cell.text, [](char c) { return c >= 'a' && c <= 'z'; });
  return (is_ascii_letter(cell.text.front()) ? capitals : cell.text.size() >= 5) &&
         history::read_utc_offset(cell.text);
}

}  // namespace

std::vector<Column> columns_with_times(const Table& table, const TableOptions& options) {
  const Header& header = table.header();
  std::set<std::vector<Time>> seen;
  return table.free_columns([&](Column column) {
    // Home Assistant and airodump-ng add these to the time that matters.
    if (header.is_named(column, "lastupdated lastreported gpstime") || !holds_times(table, column))
      return false;
    const bool is_headed = is_headed_as_time(header, column) || header.has_word(column, "at seen when");
    if (holds_numbers(table, column) && !is_headed && !mostly(table, column, is_likely)) return false;
    const std::vector<Time> moments = first_moments(table, column, options);
    return moments.empty() || seen.insert(moments).second;
  });
}

TimeReader::TimeReader(Table& table, const TableOptions& options) : table_(table) {
  const Header& header = table.header();
  const std::vector<Column> times = columns_with_times(table, options);
  const auto is_dates = [&](Column column) { return holds_dates(table, column); };
  const auto is_named = [&](Column column) { return header.is_named(column, kTimeNames); };
  const auto is_clock = [&](Column column) {
    return may_hold_clocks(table, column) && !holds_times(table, column) && !is_dates(column);
  };
  // A form may be sent on another day than the one that it names.
  const auto is_other_day = [&](Column column) {
    const auto differs = [&](const Row& row) {
      const WrittenTime time = read_written_time(row[times.front()]);
      const WrittenTime day = read_written_time(row[column]);
      return time.has_date() && day.has_date() && time.dates[0] != day.dates[0] &&
             time.dates[1] != day.dates[1];
    };
    return times.size() == 1 && header.has_word(column, kDateNames) && is_dates(column) &&
           std::ranges::any_of(table.sample(), differs);
  };
  time_ = table.require({"time", "the time"},
                        {[&](Column column) {
                           return std::ranges::count(times, column) > 0 || is_clock(column) ||
                                  is_other_day(column);
                         },
                         is_named, [&](Column column) { return holds_times(table, column); }, is_dates,
                         [&](Column column) { return is_headed_as_time(header, column); },
                         [&](Column column) {
                           return column == 0 && header.width() == 0 && holds_numbers(table, column) &&
                                  !table.numbers_its_rows();
                         }});
  if (table.is_chosen("date") ||
      table.share(
          time_, [](const Cell& cell) { return !read_written_time(cell).is_whole(); }, kCellsThatShowTimes) >
          0) {
    const auto is_named_date = [&](Column column) { return header.is_named(column, kDateNames); };
    const auto is_sure = [&](Column column) {
      return is_dates(column) && (is_named_date(column) || !holds_numbers(table, column));
    };
    date_ = table.choose({"date", "the date"}, {is_sure, is_named_date, is_dates});
  }
  take_endings(table);
  conventions_ = conventions_of(header, time_, options);
  learn_slots();
  learn_date_order(table);
}

void TimeReader::take_endings(Table& table) {
  const Header& header = table.header();
  for (Column at = time_ + 1; header.heading(at).empty() && table.share(at, ends_a_clock) > 0.5; ++at)
    endings_.push_back(at);
  for (const char* names : {"ampm meridiem", "utcoffset", "timezone tz"}) {
    if (const std::optional<Column> column = header.find(names)) endings_.push_back(*column);
  }
  for (const Column column : endings_) table.take(column);
}

/// An offset stays the same from row to row, apart from daylight saving, while a slot ends soon after its
/// start.
void TimeReader::learn_slots() {
  using namespace std::chrono_literals;
  using enum WrittenTime::Range;
  constexpr std::size_t kRowsThatShowSlots = 200;
  std::set<Duration> ends;
  bool all_short = true;
  bool like_offsets = false;
  for (std::size_t at = 0; at < std::min(table_.sample().size(), kRowsThatShowSlots); ++at) {
    const WrittenTime time = written(table_.sample()[at]);
    if (time.range == none) continue;
    slots_ |= time.range == slot;
    like_offsets |= time.range == likely_offset;
    ends.insert(time.range_end);
    const Duration length = (time.range_end - *time.clock + 24h) % 24h;
    all_short &= length > 0h && length <= 6h;
  }
  if (slots_ || ends.empty()) return;
  if (like_offsets) {
    slots_ = all_short && ends.size() > 2;
  } else if (ends.size() > 1) {
    slots_ = all_short || *ends.rbegin() - *ends.begin() != 1h;
  } else if (all_short) {
    throw table_.cell_error(table_.sample().front(), time_,
                            "may be a time slot, or a time with its offset from UTC",
                            "Write only the start of a slot, or put a space before an offset");
  }
}

/// One date such as 14/03/2024, anywhere in the table, settles the others.
void TimeReader::learn_date_order(Table& table) {
  bool is_open = false;
  std::string last_day;
  for (std::size_t at = 0; !conventions_.date_order && (is_open || at < table.sample().size()); ++at) {
    const Row* row = table.peek(at);
    if (row == nullptr) return;
    // A text that starts like the last has the same date, and parsing is slow.
    const std::string day = (*row)[date_.value_or(time_)].text.substr(0, 10);
    if (std::exchange(last_day, day) == day) continue;
    const WrittenTime time = written(*row);
    is_open |= time.order != WrittenTime::Order::stated;
    conventions_.date_order = evident_date_order(time);
  }
}

std::string TimeReader::ending(const Row& row) const {
  std::string text;
  for (const Column column : endings_) text.append(" ").append(row[column].text);
  return text;
}

WrittenTime TimeReader::written(const Row& row) const { return written(row, row[time_]); }

WrittenTime TimeReader::written(const Row& row, const Cell& cell) const {
  WrittenTime time = read_written_time(cell, ending(row));
  if (date_ && !time.is_whole()) time = read_written_time(cell, ending(row), read_written_time(row[*date_]));
  if (slots_ && time.range != WrittenTime::Range::slot && time.range != WrittenTime::Range::none)
    time.utc_offset.reset();
  return time;
}

std::optional<Time> TimeReader::read(const Row& row) {
  Cell cell = row[time_];
  const bool is_text = cell.kind == Cell::Kind::text;
  const Duration seconds = is_text ? take_seconds(cell.text) : Duration{};
  std::string minute = cell.text + ending(row) + '\n' + (date_ ? row[*date_].text : "");
  if (!is_text || minute != minute_) {
    const WrittenTime time = written(row, cell);
    if (!first_.is_whole()) first_ = time;
    try {
      minute_start_ = time.is_whole() ? std::optional(resolve_time(time, conventions_)) : std::nullopt;
    } catch (const CellFault& error) {
      const bool of_date = date_ && error.remedy.find("--date-order") != std::string::npos;
      throw table_.cell_error(row, of_date ? *date_ : time_, error.fault, error.remedy);
    }
    minute_ = is_text ? std::move(minute) : "";
  }
  return minute_start_ ? std::optional(*minute_start_ + seconds) : std::nullopt;
}

std::pair<Column, CellFault> TimeReader::diagnose(const Row& row) const {
  constexpr const char* kUseOriginal = "Use the file as it was before a spreadsheet saved it";
  constexpr const char* kWriteBoth =
      "Write times like 2024-03-14 13:00:00, or give the columns \"date\" and \"time\"";
  const std::string& text = row[time_].text;
  const WrittenTime time = read_written_time(row[time_]);
  if (date_ && !read_written_time(row[*date_]).has_date())
    return {*date_, {"is not a date", "Give every row its date, such as 2024-03-14"}};
  if (date_) return {time_, {"is not a time of day", "Write it like 13:00 or 1:00 PM"}};
  if (time.has_date()) return {time_, {"is incomplete: the time of day is missing", kWriteBoth}};
  if (time.clock) return {time_, {"is incomplete: the date is missing", kWriteBoth}};
  if (text.size() == 7 && text[2] == ':' && (text[5] == '.' || text[5] == ',')) {
    return {time_, {"lacks the date and the hour, as when a spreadsheet has saved it", kUseOriginal}};
  }
  if (!is_number(row[time_])) return {time_, not_a_time()};
  if (text.find_first_of("eE") != std::string::npos)
    return {time_, {"is a time that a spreadsheet has rounded", kUseOriginal}};
  return {time_,
          {"gives no date, and may count from a start or boot",
           "Write dates with times of day, or seconds since 1970 such as tshark's frame.time_epoch"}};
}

std::string TimeReader::describe() const {
  constexpr std::array kForms{"dates and times",         "seconds since 1970",
                              "milliseconds since 1970", "microseconds since 1970",
                              "nanoseconds since 1970",  "a spreadsheet's day numbers"};
  constexpr std::array kOrders{"day first", "month first", "year first"};
  std::vector<std::string> how{slots_ ? "the start of each slot"
                                      : kForms.at(static_cast<std::size_t>(first_.form))};
  if (first_.order != WrittenTime::Order::stated) {
    how.emplace_back(kOrders.at(static_cast<std::size_t>(conventions_.date_order.value_or(DateOrder::dmy))));
  }
  if (!first_.utc_offset && first_.zone.find('/') == std::string::npos && conventions_.zone) {
    how.push_back("zone " + conventions_.zone->name());
  } else if (!counted()) {
    how.emplace_back("zone as written");
  }
  const Header& header = table_.header();
  return fmt::format("time from {}{} ({})", date_ ? header.label(*date_) + " and " : "", header.label(time_),
                     fmt::join(how, ", "));
}

}  // namespace ratecount::tools
