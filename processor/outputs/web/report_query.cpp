#include "processor/outputs/web/report_query.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "common/error.hpp"
#include "processor/outputs/text/digits.hpp"
#include "processor/outputs/web/usage_columns.hpp"

namespace ratecount::outputs {
namespace {

using history::DateSpan;
using history::LocalDate;

std::optional<LocalDate> date_parameter(const RequestTarget& target, std::string_view key) {
  const auto text = target.text(key);
  if (!text) return std::nullopt;
  if (std::tm parts{}; strptime(text->c_str(), "%Y-%m-%d", &parts) != nullptr) {
    const LocalDate date{std::chrono::year{parts.tm_year + 1900} / (parts.tm_mon + 1) / parts.tm_mday};
    if (format_date(date) == *text && date >= LocalDate{}) return date;
  }
  throw UserError(fmt::format("\"{}\" is not a date from 1970 on", key),
                  "Write a local date such as 2026-03-02, without a time");
}

/// A missing end gives it the length, as far as dates can be written.
DateSpan span_between(std::optional<LocalDate> from, std::optional<LocalDate> to, std::chrono::days length,
                      std::string_view prefix) {
  constexpr LocalDate kLastDate{std::chrono::year{9999} / 12 / 31};
  const std::chrono::days between = length - std::chrono::days{1};
  const DateSpan span{from ? *from : std::max(*to - between, LocalDate{}),
                      to ? *to : std::min(*from + between, kLastDate)};
  if (span.from > span.to)
    throw UserError(fmt::format(R"("{0}from" is later than "{0}to")", prefix), "Swap them");
  return span;
}

int percent_above_in(const std::string& text) {
  if (const auto percent = read_digits<std::uint8_t>(text); percent && *percent <= 200) return *percent;
  throw UserError(R"("above" is not a whole percentage from 0 to 200)", "Write 80 for 80% of the capacity");
}

}  // namespace

ReportQuery read_report_query(const RequestTarget& target, LocalDate today) {
  constexpr std::chrono::days kDefaultSpan{7};
  constexpr std::chrono::days kLongestByDay{62};
  const auto from = date_parameter(target, "from");
  const LocalDate to = date_parameter(target, "to").value_or(std::max(today, from.value_or(today)));
  ReportQuery query{.span = span_between(from, to, kDefaultSpan, "")};

  const auto compare_from = date_parameter(target, "compare_from");
  const auto compare_to = date_parameter(target, "compare_to");
  if (compare_from || compare_to)
    query.compared = span_between(compare_from, compare_to, query.span.length(), "compare_");
  if (const auto above = target.text("above")) query.percent_above = percent_above_in(*above);

  const auto by = target.text("by");
  if (by && by != "day" && by != "week") throw UserError(R"("by" is neither day nor week)", "Write by=week");
  query.by_week =
      by ? by == "week"
         : std::max(query.span.length(), query.compared.value_or(query.span).length()) > kLongestByDay;
  return query;
}

}  // namespace ratecount::outputs
