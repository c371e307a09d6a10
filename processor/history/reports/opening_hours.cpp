#include "processor/history/reports/opening_hours.hpp"

#include <algorithm>
#include <span>

#include "processor/history/reports/opening_rules.hpp"

namespace ratecount::history {
namespace {

using QuarterMinutes = OpeningHours::Minutes::value_type;

constexpr std::size_t kDayQuarters = std::tuple_size_v<OpeningHours::Minutes>;

/// What the rules of one date say about that date and the next.
struct RuledMinutes {
  std::array<QuarterMinutes, 2 * kDayQuarters> open;
  std::array<QuarterMinutes, 2 * kDayQuarters> closed;  ///< By an "off", which beats the other date's rules.

  void set(OpeningRule::Times times, bool closes) {
    static constexpr int kMinutes = QuarterMinutes{}.size();
    const auto first = [](int minutes) { return (1U << std::clamp(minutes, 0, kMinutes)) - 1; };
    for (int start = times.from - times.from % kMinutes; start < times.to; start += kMinutes) {
      const QuarterMinutes minutes = first(times.to - start) & ~first(times.from - start);
      const auto quarter = static_cast<std::size_t>(start / kMinutes);
      (closes ? closed : open)[quarter] |= minutes;
      (closes ? open : closed)[quarter] &= ~minutes;
    }
  }
};

/// `date` is a number such as 20261224.
bool holds_date(const OpeningRule::Dates& dates, int date) {
  if (dates.first < OpeningRule::kYear) date %= OpeningRule::kYear;
  return dates.first <= dates.last ? date >= dates.first && date <= dates.last
                                   : date >= dates.first || date <= dates.last;
}

RuledMinutes ruled_minutes(std::span<const OpeningRule> rules, LocalDate date) {
  const std::chrono::year_month_day parts{date};
  const int number = int{parts.year()} * OpeningRule::kYear +
                     static_cast<int>(unsigned{parts.month()} * OpeningRule::kMonth + unsigned{parts.day()});
  const auto holds = [number](const OpeningRule::Dates& dates) { return holds_date(dates, number); };
  const unsigned weekday = std::chrono::weekday{date}.iso_encoding() - 1;
  RuledMinutes minutes;
  for (const OpeningRule& rule : rules) {
    if (rule.weekdays.any() && !rule.weekdays[weekday]) continue;
    if (!rule.dates.empty() && std::ranges::none_of(rule.dates, holds)) continue;
    if (rule.closes ? rule.times.empty() : !rule.adds) minutes = {};
    if (rule.times.empty()) minutes.set({0, OpeningRule::kWholeDay}, rule.closes);
    for (const OpeningRule::Times& times : rule.times) minutes.set(times, rule.closes);
  }
  return minutes;
}

}  // namespace

OpeningHours::OpeningHours(std::string_view text) : text_(text) {
  schedules_[text_] = std::make_shared<const std::vector<OpeningRule>>(parse_opening_rules(text));
}

void OpeningHours::add(const OpeningHours& other) {
  for (const auto& schedule : other.schedules_) {
    if (schedules_.insert(schedule).second) text_.append(" or ").append(schedule.first);
  }
}

OpeningHours::Minutes OpeningHours::on(LocalDate date) const {
  Minutes minutes;
  if (schedules_.empty()) minutes.fill(~QuarterMinutes{});
  for (const auto& [text, rules] : schedules_) {
    const RuledMinutes today = ruled_minutes(*rules, date);
    const RuledMinutes yesterday = ruled_minutes(*rules, date - std::chrono::days{1});
    for (std::size_t quarter = 0; quarter < kDayQuarters; ++quarter) {
      const std::size_t late = kDayQuarters + quarter;
      minutes[quarter] |=
          (today.open[quarter] | yesterday.open[late]) & ~(today.closed[quarter] | yesterday.closed[late]);
    }
  }
  return minutes;
}

}  // namespace ratecount::history
