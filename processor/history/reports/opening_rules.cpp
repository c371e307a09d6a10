#include "processor/history/reports/opening_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <chrono>
#include <optional>
#include <span>
#include <string>

#include "common/error.hpp"

namespace ratecount::history {
namespace {

constexpr std::string_view kWeekdayNames[] = {"monday", "tuesday",  "wednesday", "thursday",
                                              "friday", "saturday", "sunday"};
constexpr std::string_view kMonthNames[] = {"january",   "february", "march",    "april",
                                            "may",       "june",     "july",     "august",
                                            "september", "october",  "november", "december"};

constexpr const char* kRuleAdvice =
    R"(Write rules such as "Mo-Fr 08:00-22:00; Sa 10:00-16:00; Dec 24-Jan 02 off")";
constexpr const char* kDateAdvice =
    R"(Write dates that exist, the earlier first, such as "Dec 25", "Dec 24-26" or "2026 Dec 24-2027 Jan 02")";
constexpr const char* kTimeAdvice = R"(Write times such as "08:00-22:00", or "18:00-02:00" past midnight)";

struct RuleToken {
  enum class Kind : std::uint8_t { word, number, time, sign, end };

  Kind kind = Kind::end;
  std::string_view text;
};

/// Hours that are pasted from a website may have typographic dashes and spaces.
std::string with_plain_signs(std::string text) {
  for (const auto& [sign, plain] : {std::pair<std::string_view, char>{"\u2013", '-'}, {"\u00a0", ' '}}) {
    for (std::size_t at = 0; (at = text.find(sign, at)) != std::string::npos;)
      text.replace(at, sign.size(), 1, plain);
  }
  return text;
}

/// Comments in double quotes are left out.
std::vector<RuleToken> rule_tokens(std::string_view text) {
  using Kind = RuleToken::Kind;
  const auto end_of = [text](std::size_t at, int (*is_part)(int)) {
    while (at < text.size() && is_part(static_cast<unsigned char>(text[at])) != 0) ++at;
    return at;
  };
  std::vector<RuleToken> tokens;
  for (std::size_t at = 0, end = 0; (at = end_of(end, std::isspace)) < text.size();) {
    Kind kind = Kind::sign;
    if (end_of(at, std::isalpha) > at) {
      end = end_of(at, std::isalpha);
      kind = Kind::word;
    } else if (text.substr(at).starts_with("24/7")) {
      end = at + 4;
    } else if (end_of(at, std::isdigit) > at) {
      end = end_of(at, std::isdigit);
      const bool has_minutes = text.substr(end).starts_with(':') && end_of(end + 1, std::isdigit) > end + 1;
      kind = has_minutes ? Kind::time : Kind::number;
      if (has_minutes) end = end_of(end + 1, std::isdigit);
    } else if (text[at] == '"' && text.find('"', at + 1) != std::string_view::npos) {
      end = text.find('"', at + 1) + 1;
      continue;
    } else {
      end = at + 1;
    }
    tokens.push_back({kind, text.substr(at, end - at)});
  }
  tokens.push_back({Kind::end, text.substr(text.size())});
  return tokens;
}

/// -1 if it is too large.
int whole_number_in(std::string_view digits) {
  int value = -1;
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

class RuleParser {
 public:
  explicit RuleParser(std::string_view text) : text_(text), tokens_(rule_tokens(text)) {}

  std::vector<OpeningRule> rules() {
    std::vector<OpeningRule> rules;
    for (bool adds = false; peek().kind != Kind::end;) {
      rules.push_back(rule());
      rules.back().adds = adds;
      adds = complete_ && take(",");
      if (!adds && !take(";") && peek().kind != Kind::end) fail_here();
    }
    return rules;
  }

 private:
  using Kind = RuleToken::Kind;

  struct Date {
    int year = 0;  ///< Each is 0 if it is not given.
    int month = 0;
    int day = 0;
  };

  const RuleToken& peek(std::size_t ahead = 0) const {
    return tokens_[std::min(next_ + ahead, tokens_.size() - 1)];
  }

  static bool begins(std::string_view whole, std::string_view start) {
    return std::ranges::equal(whole.substr(0, start.size()), start, [](unsigned char a, unsigned char b) {
      return std::tolower(a) == std::tolower(b);
    });
  }

  bool is(std::string_view text, std::size_t ahead = 0) const {
    return peek(ahead).text.size() == text.size() && begins(text, peek(ahead).text);
  }

  bool take(std::string_view text) { return is(text) && ++next_ > 0; }

  /// The position of the name that the token is, or shortens to at least `letters`.
  std::optional<int> name_in(std::span<const std::string_view> names, std::size_t letters,
                             std::size_t ahead) const {
    const std::string_view word = peek(ahead).text;
    const auto found = std::ranges::find_if(names, [word](std::string_view it) { return begins(it, word); });
    if (word.size() < letters || found == names.end()) return std::nullopt;
    return static_cast<int>(found - names.begin());
  }

  std::optional<int> weekday(std::size_t ahead = 0) const { return name_in(kWeekdayNames, 2, ahead); }
  std::optional<int> month(std::size_t ahead = 0) const { return name_in(kMonthNames, 3, ahead); }
  bool is_year(std::size_t ahead = 0) const {
    return peek(ahead).kind == Kind::number && peek(ahead).text.size() == 4;
  }
  bool is_day(std::size_t ahead = 0) const {
    return peek(ahead).kind == Kind::number && peek(ahead).text.size() <= 2;
  }
  int take_number() { return whole_number_in(tokens_[next_++].text); }

  /// Quotes the tokens from `first` to `last`, widened to whole words, and the rule that they are in.
  [[noreturn]] void fail(std::size_t first, std::size_t last, const char* advice) const {
    const auto widened = [&](const char* bounds) {
      const auto from = static_cast<std::size_t>(tokens_[first].text.data() - text_.data());
      const auto to = static_cast<std::size_t>(tokens_[last].text.data() - text_.data());
      const std::size_t start = from == 0 ? 0 : text_.find_last_of(bounds, from - 1) + 1;
      const std::string_view part = text_.substr(start, text_.find_first_of(bounds, to + 1) - start);
      return part.substr(std::min(part.find_first_not_of(" \t"), part.size()));
    };
    const std::string_view part = widened("; \t\r\n");
    const std::string_view whole = widened(";\r\n");
    throw UserError(fmt::format(R"(cannot read "{}" in the opening hours{})", part,
                                part == whole ? "" : fmt::format(R"( "{}")", whole)),
                    advice);
  }

  /// The next token does not fit. At the end of a rule, the last one is to blame.
  [[noreturn]] void fail_here(const char* advice = kRuleAdvice) const {
    if (is("PH") || is("SH") || is("easter"))
      advice = R"(RateCount knows no holidays, so give their dates, such as "Dec 25-26, 2027 Mar 29 off")";
    const std::size_t at = next_ > 0 && (peek().kind == Kind::end || is(";")) ? next_ - 1 : next_;
    fail(at, at, advice);
  }

  Date date() {
    Date date;
    if (is_year()) date.year = take_number();
    if (const std::optional<int> found = month()) {
      ++next_;
      date.month = *found + 1;
      if (is_day()) date.day = take_day();
    }
    return date;
  }

  int take_day() {
    if (whole_number_in(peek().text) == 0) fail_here(kDateAdvice);
    return take_number();
  }

  /// A day without a month lies in the month of `before`.
  Date date_after(const Date& before) {
    if (is_day() && before.day > 0) return {before.year, before.month, take_day()};
    if (!is_year() && !month()) fail_here(kDateAdvice);
    return date();
  }

  static bool exists(const Date& date) {
    constexpr int kLeapYear = 2024;
    const std::chrono::year year{date.year > 0 ? date.year : kLeapYear};
    return year >= std::chrono::year{1970} && (date.day == 0 || (year / date.month / date.day).ok());
  }

  /// `last` holds the end of the range before it in the list, and is given the end of this one.
  OpeningRule::Dates date_range(Date& last) {
    const std::size_t start = next_;
    const Date first = last = date_after(last);
    if (take("-")) last = date_after(first);
    const int from = std::max(first.month, 1) * OpeningRule::kMonth + std::max(first.day, 1);
    const int to = (last.month > 0 ? last.month : 12) * OpeningRule::kMonth + (last.day > 0 ? last.day : 31);
    if (first.year > 0 && last.year == 0) last.year = first.year + (to < from ? 1 : 0);
    const OpeningRule::Dates range{first.year * OpeningRule::kYear + from,
                                   last.year * OpeningRule::kYear + to};
    const bool backwards = range.last < range.first && (first.year > 0 || first.month == last.month);
    if (!exists(first) || !exists(last) || backwards || (first.year == 0 && last.year > 0) ||
        (first.year == 0 && first.month == 0)) {
      fail(start, next_ - 1, kDateAdvice);
    }
    return range;
  }

  void read_dates(OpeningRule& rule) {
    if (!is_year() && !month()) return;
    Date last;
    do {
      rule.dates.push_back(date_range(last));
    } while ((is_year(1) || month(1) || is_day(1)) && take(","));
    take(":");
  }

  int take_weekday() {
    const std::optional<int> found = weekday();
    if (!found) fail_here("Name the days Mo, Tu, We, Th, Fr, Sa and Su");
    ++next_;
    return *found;
  }

  void read_weekdays(OpeningRule& rule) {
    if (!weekday()) return;
    do {
      const int first = take_weekday();
      const int days = take("-") ? (take_weekday() - first + 7) % 7 : 0;
      for (int day = first; day <= first + days; ++day) rule.weekdays.set(static_cast<std::size_t>(day % 7));
    } while (peek(1).kind == Kind::word && take(","));
    take(":");
  }

  int take_time(int latest) {
    const std::string_view text = peek().text;
    const std::size_t colon = text.find(':');
    if (peek().kind != Kind::time || colon > 2 || text.size() != colon + 3) fail_here(kTimeAdvice);
    const int minutes = whole_number_in(text.substr(colon + 1));
    const int time = 60 * whole_number_in(text.substr(0, colon)) + minutes;
    if (minutes >= 60 || time > latest) fail_here(kTimeAdvice);
    ++next_;
    return time;
  }

  void read_times(OpeningRule& rule) {
    constexpr int kDay = OpeningRule::kWholeDay;
    if (take("24/7")) return rule.times.push_back({0, kDay});
    if (peek().kind != Kind::time && peek().kind != Kind::number) return;
    do {
      const int from = take_time(kDay - 1);
      if (!take("-")) fail_here(kTimeAdvice);
      const int to = take_time(from + kDay);
      rule.times.push_back({from, to > from ? to : to + kDay});
    } while (peek(1).kind == Kind::time && take(","));
  }

  OpeningRule rule() {
    const std::size_t start = next_;
    OpeningRule rule;
    read_dates(rule);
    read_weekdays(rule);
    const std::size_t after_days = next_;
    read_times(rule);
    rule.closes = take("off") || take("closed");
    if (!rule.closes) take("open");
    if (next_ == start) fail_here();
    complete_ = next_ > after_days;
    return rule;
  }

  std::string_view text_;
  std::vector<RuleToken> tokens_;
  std::size_t next_ = 0;
  /// Whether the last rule said more than its days. "Mo-Fr, 08:00-12:00" must not pass for two rules.
  bool complete_ = false;
};

}  // namespace

std::vector<OpeningRule> parse_opening_rules(std::string_view text) {
  constexpr std::size_t kMostBytes = 4000;
  if (text.size() > kMostBytes) {
    throw UserError(fmt::format("the opening hours are longer than {} bytes", kMostBytes),
                    R"(Join dates into ranges, such as "Dec 24-Jan 02 off")");
  }
  const std::string plain = with_plain_signs(std::string(text));
  std::vector<OpeningRule> rules = RuleParser(plain).rules();
  if (rules.empty()) throw UserError("the opening hours are empty", kRuleAdvice);
  const OpeningRule& first = rules.front();
  const bool always_closed = first.dates.empty() && first.weekdays.none() && first.times.empty();
  if (!always_closed && std::ranges::all_of(rules, &OpeningRule::closes)) {
    throw UserError(fmt::format(R"(the opening hours "{}" say only when the place is closed)", text),
                    R"(Put the open hours first, as in "24/7; Dec 25 off")");
  }
  return rules;
}

}  // namespace ratecount::history
