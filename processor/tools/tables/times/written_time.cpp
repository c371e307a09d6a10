#include "processor/tools/tables/times/written_time.hpp"

#include <fmt/format.h>

#include <charconv>
#include <utility>
#include <vector>

#include "common/time_text.hpp"
#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {
namespace {

using std::chrono::hours;
using std::chrono::minutes;
using std::chrono::seconds;

constexpr std::size_t kLongestTime = 100;

/// The value of up to 18 digits.
std::int64_t value_of(std::string_view digits) {
  std::int64_t value = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

/// The first `count` decimals as a whole number.
std::int64_t decimals_of(std::string digits, std::size_t count) {
  digits.resize(count, '0');
  return value_of(digits);
}

/// A run of digits or of letters, and the other characters before it.
struct TimeToken {
  std::string_view gap;
  std::string_view text;

  bool number(std::size_t fewest, std::size_t most) const {
    return is_all_digits(text) && text.size() >= fewest && text.size() <= most;
  }
};

std::vector<TimeToken> time_tokens(std::string_view text) {
  const auto take = [&](auto belongs) {
    const std::string_view run(text.begin(), std::ranges::find_if_not(text, belongs));
    text.remove_prefix(run.size());
    return run;
  };
  std::vector<TimeToken> tokens;
  while (true) {
    const std::string_view gap = take([](char c) { return !is_ascii_digit(c) && !is_ascii_letter(c); });
    if (text.empty()) return tokens;
    tokens.push_back({gap, is_ascii_digit(text.front()) ? take(is_ascii_digit) : take(is_ascii_letter)});
  }
}

/// From 1, for an English name or at least its first three letters.
std::optional<int> name_number(std::string_view names, std::string_view word) {
  for (int number = 1; word.size() >= 3 && !names.empty(); ++number) {
    const std::string_view name = names.substr(0, names.find(' '));
    if (name.starts_with(word)) return number;
    names.remove_prefix(std::min(names.size(), name.size() + 1));
  }
  return {};
}

/// Reads a date, a clock and a zone in any order. Each take_...() consumes its part, if that comes next.
class CalendarReader {
 public:
  explicit CalendarReader(std::string_view text) : tokens_(time_tokens(text)) {}

  std::optional<WrittenTime> read() {
    while (at_ < tokens_.size()) {
      if (!take_clock() && !take_offset() && !take_date_number() && !take_word()) return {};
    }
    if (!has_clock_ || !finish_date()) return {};
    return time_;
  }

 private:
  TimeToken peek(std::size_t ahead = 0) const {
    return at_ + ahead < tokens_.size() ? tokens_[at_ + ahead] : TimeToken{};
  }
  bool has_date() const { return date_.size() + (month_ ? 1 : 0) >= 3; }

  /// The text from the next token to the end of `count` tokens.
  std::string_view span(std::size_t count) const {
    return {peek().text.begin(), tokens_[std::min(at_ + count, tokens_.size()) - 1].text.end()};
  }

  bool take_clock() {
    if (has_clock_ || !peek().number(1, 2)) return false;
    if (peek(1).text == "h" && peek(2).number(2, 2)) {  // 13h54
      tokens_.erase(tokens_.begin() + static_cast<std::ptrdiff_t>(at_) + 1);
      tokens_[at_ + 1].gap = ":";
    }
    const std::string_view mark = peek(1).gap;
    const bool with_minutes = peek(1).number(2, 2) && (mark == ":" || (mark == "." && has_date()));
    if (!with_minutes && !(has_date() && place_in("am pm", ascii_lower(peek(1).text)))) return false;
    std::int64_t hour = value_of(tokens_[at_++].text);
    const std::int64_t minute = with_minutes ? value_of(tokens_[at_++].text) : 0;
    Duration second{};
    if (peek().gap == mark && peek().number(2, 2)) {
      second = seconds{value_of(tokens_[at_++].text)};
      if ((peek().gap == "." || peek().gap == ",") && is_all_digits(peek().text)) {
        second += Duration{decimals_of(std::string(tokens_[at_++].text), 6)};
      }
    }
    const std::string half = ascii_lower(peek().text);
    const bool with_dots = place_in("a p", half) && ascii_lower(peek(1).text) == "m";
    const bool twelve_hours = with_dots || place_in("am pm", half);
    if (twelve_hours) at_ += with_dots ? 2 : 1;
    if (twelve_hours && hour <= 12) hour = hour % 12 + (half.front() == 'p' ? 12 : 0);
    time_.since_midnight = hours{hour} + minutes{minute} + second;
    // An impossible clock leaves has_clock_ unset, which fails the whole reading.
    return has_clock_ = minute < 60 && second < seconds{61} && time_.since_midnight <= hours{24};
  }

  bool take_offset() {
    const std::string_view gap = peek().gap;
    const bool minus = gap.ends_with('-') || gap.ends_with("\u2212");
    const bool inside_date = gap == "-" && !has_date() && (!date_.empty() || month_) && !time_.utc_offset;
    if (!has_clock_ || inside_date || (!minus && !gap.ends_with('+'))) return false;
    const std::size_t count = peek(1).gap == ":" ? 2 : 1;
    const auto offset = read_utc_offset(fmt::format("{}{}", minus ? '-' : '+', span(count)));
    if (!offset) return false;
    time_.utc_offset = offset;
    has_numeric_offset_ = true;
    at_ += count;
    return true;
  }

  bool take_date_number() {
    if (has_date() || !(peek().number(1, 2) || peek().number(4, 4))) return false;
    date_.push_back(tokens_[at_++]);
    return true;
  }

  bool take_word() {
    constexpr std::string_view kMonths =
        "january february march april may june july august september october november december";
    constexpr std::string_view kDays = "monday tuesday wednesday thursday friday saturday sunday";
    if (is_all_digits(peek().text)) return false;
    const std::string word = ascii_lower(peek().text);
    if (const auto month = name_number(kMonths, word); month && !month_) {
      month_ = month;
    } else if (const auto offset = read_utc_offset(word); offset && has_clock_) {
      if (!has_numeric_offset_) time_.utc_offset = offset;
    } else if (!name_number(kDays, word) && !place_in("t at of st nd rd th h uhr", word)) {
      return take_zone_name();
    }
    ++at_;
    return true;
  }

  /// "CST", "Europe/Prague" or "Central European Standard Time".
  bool take_zone_name() {
    if (!has_clock_) return false;
    const std::string_view word = peek().text;
    const bool abbreviation = word.size() >= 3 && word.size() <= 5 && word.ends_with('T');
    const bool to_the_end = peek(1).gap == "/" || tokens_.back().text == "Time";
    if (!abbreviation && !to_the_end) return false;
    const std::size_t count = to_the_end ? tokens_.size() - at_ : 1;
    time_.zone_name = span(count);
    at_ += count;
    return true;
  }

  bool finish_date() {
    if (date_.size() != (month_ ? 2U : 3U)) return false;
    const auto number = [&](std::size_t place) { return static_cast<int>(value_of(date_[place].text)); };
    const bool year_first = date_.front().number(4, 4);
    if (month_) {
      time_.numbers = {number(year_first ? 0 : 1), *month_, number(year_first ? 1 : 0)};
      return true;
    }
    time_.numbers = {number(0), number(1), number(2)};
    if (year_first) return true;
    const std::string_view mark = trim_cell(date_[1].gap);
    if (mark != "." && mark != "/" && mark != "-") return false;
    using enum WrittenTime::Date;
    time_.date = mark == "." ? dotted : mark == "-" && !date_[2].number(4, 4) ? year_unsure : year_last;
    return true;
  }

  std::vector<TimeToken> tokens_;
  std::size_t at_ = 0;
  std::vector<TimeToken> date_;
  std::optional<int> month_;
  bool has_clock_ = false;
  bool has_numeric_offset_ = false;
  WrittenTime time_;
};

/// Puts the marks into 20240314T125408Z and 20240314125408.
std::optional<std::string> expand_compact(std::string_view text) {
  if (text.size() < 12 || !text.starts_with("20") || !is_all_digits(text.substr(0, 8))) return {};
  std::string_view clock = text.substr(8);
  const bool marked = std::string_view("Tt _-").find(clock.front()) != std::string_view::npos;
  if (marked) clock.remove_prefix(1);
  const std::size_t digits = std::min(clock.find_first_not_of("0123456789"), clock.size());
  const std::string date = fmt::format("{}-{}-{}", text.substr(0, 4), text.substr(4, 2), text.substr(6, 2));
  if (digits != 4 && digits != 6) {
    return marked ? std::optional(fmt::format("{} {}", date, clock)) : std::nullopt;
  }
  return fmt::format("{} {}:{}{}{}", date, clock.substr(0, 2), clock.substr(2, 2), digits == 6 ? ":" : "",
                     clock.substr(4));
}

/// Writes out 1.710420847533E+09. With fewer than ten digits a spreadsheet has rounded the time away.
std::optional<std::string> expand_exponent(std::string_view text) {
  const std::size_t exponent = text.find_first_of("eE");
  if (exponent == std::string_view::npos || exponent < 11) return {};
  const std::optional<double> value = number_in_cell(text);
  return value ? std::optional(fmt::format("{:.6f}", *value)) : std::nullopt;
}

/// Rewrites a spreadsheet's day number and a time from another column: "45365 13:00" or "45365 0.5417".
std::optional<std::string> expand_day_number(std::string_view text) {
  const std::string_view digits = text.substr(0, 5);
  if (text.find(' ') != 5 || value_of(digits) < kFirstDayNumber || value_of(digits) >= kLastDayNumber)
    return {};
  if (const std::string part = plain_number(text.substr(6)).value_or(""); part.starts_with("0.")) {
    return std::string(digits) + part.substr(1);
  }
  return format_time(Time{std::chrono::days{value_of(digits) - kDayOf1970}})
      .substr(0, 10)
      .append(text.substr(5));
}

/// The number of digits gives the unit, for any time from 2001 to 2286.
std::optional<WrittenTime> read_counted_time(std::string_view number) {
  const std::string_view whole = number.substr(0, number.find('.'));
  const std::string fraction(number.substr(std::min(whole.size() + 1, number.size())));
  if (!is_all_digits(whole) || whole.starts_with('0')) return {};
  if (whole.size() >= 10 && whole.size() <= 19 && whole.size() % 3 == 1) {
    return WrittenTime{.form = static_cast<WrittenTime::Form>((whole.size() - 7) / 3),
                       .since_midnight = Duration{decimals_of(std::string(whole) + fraction, 16)},
                       .utc_offset = Duration{}};
  }
  const double day = number_in_cell(number).value_or(0);
  if (day < kFirstDayNumber || day >= kLastDayNumber) return {};
  const Duration since_1970 = from_seconds((day - kDayOf1970) * 86400);
  return WrittenTime{.form = WrittenTime::Form::day_number,
                     .since_midnight = fraction.size() < 8
                                           ? std::chrono::round<seconds>(since_1970)
                                           : std::chrono::round<std::chrono::milliseconds>(since_1970)};
}

/// "2024-03-14 12:54:08.533Z", which most long logs have, at a tenth of the cost of CalendarReader.
std::optional<WrittenTime> read_usual_time(std::string_view text) {
  constexpr std::string_view kShape = "0000-00-00 00:00:00";
  const auto fits = [](char c, char shape) {
    return shape == '0' ? is_ascii_digit(c) : c == shape || (shape == ' ' && c == 'T');
  };
  if (!std::ranges::equal(text.substr(0, kShape.size()), kShape, fits)) return {};
  const auto number = [&](std::size_t at, std::size_t size) {
    return static_cast<int>(value_of(text.substr(at, size)));
  };
  if (number(11, 2) > 23 || number(14, 2) > 59 || number(17, 2) > 59) return {};
  WrittenTime time{.numbers = {number(0, 4), number(5, 2), number(8, 2)},
                   .since_midnight = hours{number(11, 2)} + minutes{number(14, 2)} + seconds{number(17, 2)}};
  std::string_view rest = text.substr(kShape.size());
  if (rest.size() > 1 && rest[0] == '.' && is_ascii_digit(rest[1])) {
    const std::string_view decimals(rest.begin() + 1,
                                    std::find_if_not(rest.begin() + 1, rest.end(), is_ascii_digit));
    time.since_midnight += Duration{decimals_of(std::string(decimals), 6)};
    rest.remove_prefix(decimals.size() + 1);
  }
  if (rest.empty()) return time;
  if (rest != "Z" && !rest.starts_with('+') && !rest.starts_with('-')) return {};
  time.utc_offset = rest == "Z" ? Duration{} : read_utc_offset(rest);
  return time.utc_offset ? std::optional(time) : std::nullopt;
}

}  // namespace

std::optional<WrittenTime> read_written_time(std::string_view text) {
  if (text.size() > kLongestTime) return {};
  if (text.starts_with('\'')) text.remove_prefix(1);  // A spreadsheet's mark for text.
  if (auto usual = read_usual_time(text)) return usual;
  const std::optional<std::string> with_day = expand_day_number(text);
  if (with_day) text = *with_day;
  if (const auto expanded = expand_compact(text)) return CalendarReader(*expanded).read();
  if (const auto number = plain_number(text)) return read_counted_time(*number);
  if (const auto number = expand_exponent(text)) return read_counted_time(*number);
  return CalendarReader(text).read();
}

std::optional<std::string_view> missing_part_of_time(std::string_view text) {
  if (text.size() > kLongestTime) return {};
  if (CalendarReader(fmt::format("2000-01-01 {}", text)).read()) return "date";
  if (CalendarReader(fmt::format("{} 00:00", text)).read()) return "time of day";
  if (CalendarReader(fmt::format("2000 {}", text)).read()) return "year";
  return {};
}

}  // namespace ratecount::tools
