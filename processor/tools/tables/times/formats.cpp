#include "processor/tools/tables/times/times.hpp"

// The library leaves the seconds unset where it fails to read them, and then discards them.
#pragma GCC diagnostic push
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <date/date.h>
#pragma GCC diagnostic pop
#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <sstream>
#include <vector>

namespace ratecount::tools {
namespace {

using history::LocalDate;
using Fields = date::fields<Duration>;

// The formats are those of date::parse(), for text in lower case. A space stands for any number of spaces.

constexpr std::array kDateFormats{
    "%Y-%m-%d",     "%Y/%m/%d",   "%Y. %m. %d.", "%Y. %m. %d", "%Y_%m_%d",    "%Y年%m月%d日",   "%Y%m%d",
    "%Y%m%d%H%M%S", "%Y%m%d%H%M", "%Y-%b-%d",    "%Y %b %d",   "%b %d %T %Y", "%b %d %T %Z %Y", "%d/%b/%Y:%T",
    "%d%b%Y:%T",    "%b %d %Y",   "%b. %d %Y",   "%b-%d-%Y",   "%b %d %y",    "%d %b %Y",       "%d. %b %Y",
    "%d-%b-%Y",     "%d/%b/%Y",   "%d %b %y",    "%d-%b-%y",   "%d/%b/%y",    "%b %dst %Y",     "%b %dnd %Y",
    "%b %drd %Y",   "%b %dth %Y", "%dst %b %Y",  "%dnd %b %Y", "%drd %b %Y",  "%dth %b %Y"};

/// Dates whose order is open, by DateOrder.
struct OpenDateFormat {
  WrittenTime::Order order;
  std::array<const char*, 3> formats;
};
constexpr OpenDateFormat kOpenDateFormats[] = {
    {WrittenTime::Order::year_last, {"%d/%m/%Y", "%m/%d/%Y"}},
    {WrittenTime::Order::year_last, {"%d-%m-%Y", "%m-%d-%Y"}},
    {WrittenTime::Order::dotted, {"%d. %m. %Y", "%m. %d. %Y"}},
    {WrittenTime::Order::year_last, {"%d/%m/%y", "%m/%d/%y", "%y/%m/%d"}},
    {WrittenTime::Order::open, {"%d-%m-%y", "%m-%d-%y", "%y-%m-%d"}},
    {WrittenTime::Order::dotted, {"%d. %m. %y", "%m. %d. %y", "%y. %m. %d"}}};

constexpr std::array kClockFormats{"%H:%M:%S", "%H:%M", "%Hh%M:%S", "%Hh%M"};
/// Without a date before them, these are more likely numbers.
constexpr std::array kClockFormatsAfterDate{"%H.%M.%S", "%H.%M", "%H%M%S", "%H%M"};
/// Words that add nothing.
constexpr std::array kFillers{"t", "%a", "at", "uhr", "h"};

constexpr std::pair<std::string_view, std::string_view> kRespellings[] = {
    {"\u00A0", " "},   {"\u202F", " "}, {"\u2212", "-"},   {"\u2013", " - "},
    {"\u2014", " - "}, {" to ", " - "}, {" bis ", " - "},  {",", " "},
    {"a.m.", "am"},    {"p.m.", "pm"},  {"a. m.", "am"},   {"p. m.", "pm"},
    {"[", " "},        {"]", " "},      {"sept ", "sep "}, {" of ", " "}};

/// Whether the text has the format's marks at all. This saves most of the parsing, which is slow.
bool has_marks_of(std::string_view text, std::string_view format) {
  const auto is_absent = [&](char mark) {
    return format.find(mark) != std::string_view::npos && text.find(mark) == std::string_view::npos;
  };
  return std::ranges::none_of(std::string_view("-/.:_"), is_absent) &&
         (format.find("%b") == std::string_view::npos || std::ranges::count_if(text, is_ascii_letter) >= 3);
}

/// Parses the start of the text and removes it, provided that the format ends where a number or a word does.
std::optional<Fields> take_format(std::string_view& text, const char* format, std::string* zone = nullptr) {
  if (format == nullptr || !has_marks_of(text, format)) return {};
  thread_local std::istringstream stream;
  stream.clear();
  stream.str(std::string(text));
  Fields fields;
  std::string abbreviation;
  if (!(stream >> date::parse(std::string(format), fields, abbreviation))) return {};
  const std::size_t end =
      text.size() - static_cast<std::size_t>(std::max<std::streamsize>(stream.rdbuf()->in_avail(), 0));
  const auto goes_on = [&](auto belongs) {
    return end < text.size() && belongs(text[end - 1]) && belongs(text[end]);
  };
  if (end == 0 || goes_on(is_ascii_digit) || goes_on(is_ascii_letter)) return {};
  const std::string_view pattern = format;
  if (pattern.find("%d") != std::string_view::npos &&
      !(fields.ymd.ok() && fields.ymd.year() >= date::year{1970} && fields.ymd.year() <= date::year{2286})) {
    return {};
  }
  if (fields.has_tod && (fields.tod.minutes().count() > 59 || fields.tod.seconds().count() > 60 ||
                         fields.tod.to_duration() > std::chrono::hours{24})) {
    return {};
  }
  // "9.3" is what a spreadsheet makes of 9.30.
  const std::size_t last_digits = end - (text.find_last_not_of("0123456789", end - 1) + 1);
  if (pattern.ends_with("%M") && last_digits % 2 != 0) return {};
  if (zone != nullptr) *zone = abbreviation;
  text = trim_cell(text.substr(end));
  return fields;
}

template <class Formats>
std::optional<Fields> take_any(std::string_view& text, const Formats& formats, std::string* zone = nullptr) {
  for (const char* format : formats) {
    if (auto fields = take_format(text, format, zone)) return fields;
  }
  return {};
}

LocalDate date_in(const Fields& fields) { return LocalDate{date::local_days{fields.ymd}.time_since_epoch()}; }

/// A spreadsheet's days, whose decimals are exact to `step`.
Duration days_as_duration(double days, Duration step = std::chrono::milliseconds{1}) {
  return std::llround(days * 86400 / to_seconds(step)) * step;
}

Duration step_of_days(const Cell& cell) {
  const bool rounded = cell.text.size() - std::min(cell.text.find_first_of(".,"), cell.text.size()) <= 8;
  return rounded && cell.kind == Cell::Kind::text ? std::chrono::seconds{1} : std::chrono::milliseconds{1};
}

WrittenTime from_day_number(double days, Duration step) {
  const history::LocalTime local{days_as_duration(days - kDayOf1970, step)};
  const LocalDate date = std::chrono::floor<std::chrono::days>(local);
  return {.form = WrittenTime::Form::day_number, .dates = {date, date, date}, .clock = local - date};
}

/// The size gives the unit, for any time from 2001 to 2286.
WrittenTime from_number(const Cell& cell, double number) {
  using enum WrittenTime::Form;
  if (number >= kFirstDayNumber && number < kLastDayNumber)
    return from_day_number(number, step_of_days(cell));
  // With fewer than ten digits before an exponent, a spreadsheet has rounded the time away.
  if (cell.kind == Cell::Kind::text && cell.text.find_first_of("eE") < 11) return {};
  double least = 1e9;
  for (const WrittenTime::Form unit : {seconds, milliseconds, microseconds, nanoseconds}) {
    if (number >= least && number < 10 * least) {
      // A double cannot hold all the digits of nanoseconds.
      const bool cut = unit == nanoseconds && is_all_digits(cell.text);
      const Duration since{cut ? std::stoll(cell.text.substr(0, 16)) : std::llround(number * (1e15 / least))};
      const LocalDate date{std::chrono::floor<std::chrono::days>(since)};
      return {.form = unit,
              .dates = {date, date, date},
              .clock = since - date.time_since_epoch(),
              .utc_offset = Duration{}};
    }
    least *= 1000;
  }
  return {};
}

/// Reads a date and a clock in either order, and then a zone. Each take_...() removes its part, if that is
/// next.
class TimeScanner {
 public:
  /// `time` holds the parts that are known already.
  TimeScanner(std::string_view text, WrittenTime time) : text_(ascii_lower(text)), time_(std::move(time)) {}

  WrittenTime read() && {
    const Duration seconds = take_seconds(text_);
    for (const auto& [from, to] : kRespellings) boost::replace_all(text_, from, to);
    rest_ = trim_cell(text_);
    if (time_.clock) time_.clock = with_half_day(*time_.clock, take_half_day());
    while (!rest_.empty() && (take_date() || take_clock() || take_filler())) {
    }
    if (!rest_.empty() && !(time_.clock && read_zone(rest_))) return {};
    if (time_.clock) *time_.clock += seconds;
    return std::move(time_);
  }

 private:
  bool take_date() {
    if (time_.has_date()) return false;
    std::string zone;
    if (const auto fields = take_any(rest_, kDateFormats, &zone)) {
      time_.dates.fill(date_in(*fields));
      if (fields->has_tod) time_.clock = fields->tod.to_duration();
      return zone.empty() || read_zone(zone);
    }
    const std::string_view text = rest_;
    for (const auto& [order, formats] : kOpenDateFormats) {
      for (std::size_t at = 0; at < formats.size(); ++at) {
        std::string_view after = text;
        if (const auto fields = take_format(after, formats[at])) {
          time_.dates[at] = date_in(*fields);
          time_.order = order;
          rest_ = after;
        }
      }
      if (time_.has_date()) return true;
    }
    return false;
  }

  std::optional<Duration> take_time_of_day() {
    std::optional<Fields> fields = take_any(rest_, kClockFormats);
    if (!fields && time_.has_date()) fields = take_any(rest_, kClockFormatsAfterDate);
    if (std::string_view after = rest_;
        !fields && (take_format(after, "%H am") || take_format(after, "%H pm"))) {
      fields = take_format(rest_, "%H");
    }
    return fields ? std::optional(fields->tod.to_duration()) : std::nullopt;
  }

  /// Whether it is after noon, if AM or PM comes next.
  std::optional<bool> take_half_day() {
    if (!rest_.starts_with("am") && !rest_.starts_with("pm")) return {};
    const bool after_noon = rest_.starts_with('p');
    return take_format(rest_, after_noon ? "pm" : "am") ? std::optional(after_noon) : std::nullopt;
  }

  static Duration with_half_day(Duration clock, std::optional<bool> after_noon) {
    constexpr std::chrono::hours kHalf{12};
    return after_noon && clock < std::chrono::hours{13} ? clock % kHalf + (*after_noon ? 1 : 0) * kHalf
                                                        : clock;
  }

  bool take_clock() {
    const auto start = static_cast<std::size_t>(rest_.data() - text_.data());
    const std::optional<Duration> clock = time_.clock ? std::nullopt : take_time_of_day();
    if (!clock) return false;
    time_.clock = clock;
    std::optional<bool> after_noon = take_half_day();
    if (rest_.starts_with('-')) take_range_end(start, after_noon);
    time_.clock = with_half_day(*clock, after_noon);
    return true;
  }

  /// "08:00-09:00" is a slot, or 08:00 at nine hours behind UTC. Only the whole table can tell.
  void take_range_end(std::size_t clock_start, std::optional<bool>& after_noon) {
    using enum WrittenTime::Range;
    const std::string_view dash = rest_;
    const auto clock_end = static_cast<std::size_t>(dash.data() - text_.data());
    const std::string_view clock = std::string_view(text_).substr(clock_start, clock_end - clock_start);
    rest_ = trim_cell(dash.substr(1));
    const std::optional<Duration> end = take_time_of_day();
    if (!end || (is_all_digits(dash.substr(1, 4)) && !is_all_digits(clock))) {  // "08:00-0500"
      rest_ = dash;
      return;
    }
    const std::optional<bool> ends_after_noon = take_half_day();
    if (!after_noon && ends_after_noon) {  // "1:00-2:00 PM", but "11:00-12:00 PM"
      after_noon = *ends_after_noon == (with_half_day(*time_.clock, false) <= with_half_day(*end, false));
    }
    time_.range = slot;
    time_.range_end = *end;
    if (clock.ends_with('m')) return;
    const std::string_view written = trim_cell(dash.substr(0, dash.size() - rest_.size()));
    if (*end <= std::chrono::hours{12}) time_.utc_offset = history::read_utc_offset(written);
    const bool as_offsets_are = clock.ends_with(' ') || std::ranges::count(clock, ':') > 1 ||
                                (clock_start > 0 && text_[clock_start - 1] == 't');
    if (time_.utc_offset) time_.range = as_offsets_are ? likely_offset : slot_or_offset;
  }

  bool take_filler() {
    if (time_.clock || (!rest_.starts_with('-') && !rest_.starts_with('_')))
      return take_any(rest_, kFillers).has_value();
    rest_ = trim_cell(rest_.substr(1));
    return time_.has_date();
  }

  /// An offset, which a name may follow; a name such as "europe/prague"; or one that needs the user's zone.
  bool read_zone(std::string_view zone) {
    if (zone.starts_with('(') && zone.ends_with(')')) zone = zone.substr(1, zone.size() - 2);
    std::string joined(zone);
    std::erase(joined, ' ');
    std::optional<Duration> offset = history::read_utc_offset(joined);
    if (!offset) offset = history::read_utc_offset(zone.substr(0, zone.find_first_of(" (")));
    // In "08:00-09:00 CET", the zone shows that the end of the range is no offset.
    if (offset && time_.range == WrittenTime::Range::slot_or_offset) time_.range = WrittenTime::Range::slot;
    if (offset && time_.range != WrittenTime::Range::likely_offset) time_.utc_offset = offset;
    if (offset) return true;
    time_.zone = zone;
    const bool abbreviation = zone.size() >= 3 && zone.size() <= 5 && zone.ends_with('t');
    return is_ascii_letter(time_.zone[0]) &&
           (abbreviation || zone.ends_with(" time") || zone.find('/') != std::string_view::npos);
  }

  std::string text_;
  std::string_view rest_;
  WrittenTime time_;
};

/// The time of day in a cell that holds a part of a day, as spreadsheets store it.
std::optional<Duration> part_of_day(const Cell& cell, const WrittenTime& day) {
  if (cell.kind == Cell::Kind::time && cell.value <= 1) return days_as_duration(cell.value);
  const bool expected =
      cell.kind == Cell::Kind::text ? day.form == WrittenTime::Form::day_number : day.has_date();
  const double part = expected ? cell.number().value_or(-1) : -1;
  return part >= 0 && part < 1 ? std::optional(days_as_duration(part, step_of_days(cell))) : std::nullopt;
}

}  // namespace

Duration take_seconds(std::string& text) {
  const auto digits_at = [&](std::size_t at) {
    return std::min(text.find_first_not_of("0123456789", at), text.size()) - at;
  };
  for (std::size_t colon = text.find(':'); colon != std::string::npos; colon = text.find(':', colon + 1)) {
    const std::size_t at = colon + 4;
    if (digits_at(colon + 1) != 2 || text[colon + 3] != ':' || digits_at(at) != 2 || text[at + 2] == ':')
      continue;
    const std::size_t decimals = text[at + 2] == '.' || text[at + 2] == ',' ? digits_at(at + 3) : 0;
    std::string microseconds = text.substr(at, 2) + (decimals == 0 ? "" : text.substr(at + 3, decimals));
    microseconds.resize(8, '0');
    const Duration seconds{std::stoi(microseconds)};
    if (seconds >= std::chrono::seconds{61}) break;
    text.replace(at, decimals == 0 ? 2 : 3 + decimals, "00");
    return seconds;
  }
  return {};
}

WrittenTime read_written_time(const Cell& cell, std::string_view ending, const WrittenTime& day) {
  constexpr std::size_t kLongestTime = 100;
  if (cell.text.size() > kLongestTime || std::ranges::none_of(cell.text, is_ascii_digit)) return {};
  WrittenTime time{.form = day.form, .order = day.order, .dates = day.dates, .clock = part_of_day(cell, day)};
  const bool is_text = cell.kind == Cell::Kind::text;
  const std::optional<double> number = day.has_date() ? std::nullopt : cell.number();
  const bool is_compact = is_all_digits(cell.text) && cell.text.starts_with("20") &&
                          is_one_of("8 12 14", std::to_string(cell.text.size()));
  if (!time.clock && (cell.kind == Cell::Kind::date || cell.kind == Cell::Kind::time)) {
    time = from_day_number(cell.value, step_of_days(cell));
    time.form = WrittenTime::Form::calendar;
    if (cell.kind == Cell::Kind::date) time.clock.reset();
  } else if (number && !is_compact) {
    time = from_number(cell, *number);
  } else if (is_text && cell.text.find(' ') == 5 && is_all_digits(cell.text.substr(0, 5))) {  // "45365 13:00"
    const WrittenTime date = read_written_time({cell.text.substr(0, 5)});
    return date.has_date() ? read_written_time({cell.text.substr(6)}, ending, date) : date;
  } else if (!time.clock) {
    return is_text || is_compact ? TimeScanner(fmt::format("{} {}", cell.text, ending), time).read()
                                 : WrittenTime{};
  }
  return ending.empty() || time.utc_offset ? time : TimeScanner(ending, time).read();
}

}  // namespace ratecount::tools
