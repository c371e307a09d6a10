#include "processor/outputs/web/usage_api.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ctime>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/usage/usage_report.hpp"
#include "processor/outputs/usage/usual_week.hpp"

namespace ratecount::outputs {
namespace {

constexpr int kDefaultPercentAbove = 80;
constexpr std::chrono::days kDefaultReportSpan{7};

std::string format_date(LocalDate date) {
  const std::chrono::year_month_day parts{date};
  return fmt::format("{:04}-{:02}-{:02}", int{parts.year()}, unsigned{parts.month()}, unsigned{parts.day()});
}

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

int percent_parameter(const RequestTarget& target) {
  const auto text = target.text("above");
  if (!text) return kDefaultPercentAbove;
  int percent = -1;
  const char* const end = text->data() + text->size();
  if (std::from_chars(text->data(), end, percent).ptr == end && percent >= 0 && percent <= 200)
    return percent;
  throw UserError(R"("above" is not a whole percentage from 0 to 200)", "Write 80 for 80% of the capacity");
}

/// A number rounded to a multiple of 1/`parts`, or else `none`.
std::string usage_number(std::optional<double> value, double parts, std::string_view none = "null") {
  return value ? fmt::format("{}", std::round(*value * parts) / parts) : std::string{none};
}

template <class Range, class Write>
std::string json_array(const Range& items, Write write) {
  std::string text = "[";
  for (const auto& item : items) text.append(text.size() > 1 ? "," : "").append(write(item));
  return text + "]";
}

/// The start of a JSON object, up to and including a comma.
std::string usage_json_head(const LatestResults& latest, Time now) {
  return fmt::format(R"({{"v":1,"site":{},"now":"{}","timezone":{},)", json_string(latest.site()),
                     format_time(now), json_string(latest.timezone().name()));
}

/// Writes the places a few at a time, so that counting goes on in between.
std::function<bool(std::string&)> place_by_place(std::vector<const ShownPlace*> places,
                                                 std::string_view separator, std::string_view end,
                                                 std::function<std::string(const ShownPlace&)> write) {
  constexpr std::size_t kMostBytes = std::size_t{32} << 10U;
  constexpr std::size_t kMostPlaces = 64;
  return [places = std::move(places), separator, end, write = std::move(write),
          next = std::size_t{0}](std::string& out) mutable {
    const std::size_t full = out.size() + kMostBytes;
    for (const std::size_t first = next; next < places.size(); ++next) {
      if (out.size() >= full || next - first == kMostPlaces) return true;
      out.append(next == 0 ? "" : separator).append(write(*places[next]));
    }
    out += end;
    return false;
  };
}

std::string usual_fields(const Usual& usual) {
  const auto people = [](bool given, double value) { return given ? usage_number(value, 10) : "null"; };
  return fmt::format(R"("weeks":{},"median":{},"low":{},"high":{})", usual.weeks,
                     people(usual.weeks > 0, usual.median), people(usual.known(), usual.low),
                     people(usual.known(), usual.high));
}

std::string comparison_json(const LatestResults& latest, const ShownPlace& place, Time now) {
  const Result* present = latest.present().current(place.name, now);
  const UsualComparison comparison =
      compare_with_usual(latest.usage(place), latest.timezone(), present ? *present : Result{.time = now});
  return fmt::format(R"({{"name":{},"time":{},"verdict":"{}",{}}})", json_string(place.name),
                     present ? json_string(format_time(present->time)) : "null", name_of(comparison.busyness),
                     usual_fields(comparison.usual));
}

/// The columns that CSV and JSON share, in the order of kUsageColumns.
std::vector<std::string> usage_cells(const UsageFigures& figures, bool has_limit, std::string_view none) {
  const bool has_data = figures.sum.seconds > 0;
  const auto hours = [none](bool known, double seconds) {
    return usage_number(known ? std::optional{seconds / 3600} : std::nullopt, 100, none);
  };
  return {usage_number(has_data ? std::optional{figures.sum.peak} : std::nullopt, 10, none),
          usage_number(figures.sum.mean_while_occupied(), 10, none),
          hours(has_data, figures.sum.occupied_seconds), hours(has_data && has_limit, figures.seconds_above),
          usage_number(100 * figures.share_with_data(), 10)};
}

constexpr std::string_view kUsageColumns[] = {"peak", "mean_while_occupied", "hours_occupied", "hours_above",
                                              "data_percent"};

/// Writes one place's part of a report.
struct UsageReportWriter {
  const LatestResults* latest;
  DateSpan span;
  int percent;
  Time now;
  bool csv;

  std::string operator()(const ShownPlace& place) const {
    const auto limit = place.capacity ? std::optional{*place.capacity * percent / 100} : std::nullopt;
    const UsageReport report = usage_report(latest->usage(place), latest->timezone(), span, limit, now);
    return csv ? as_csv(place, report, limit) : as_json(place, report, limit);
  }

  static std::string as_csv(const ShownPlace& place, const UsageReport& report, std::optional<double> limit) {
    std::string rows;
    for (const DayOfUsage& day : report.days) {
      rows += fmt::format("{},{},{},{},{:d}\n", format_date(day.date), csv_cell(place.name),
                          fmt::join(usage_cells(day.figures, limit.has_value(), ""), ","),
                          usage_number(limit, 100, ""), place.group);
    }
    return rows;
  }

  static std::string as_json(const ShownPlace& place, const UsageReport& report,
                             std::optional<double> limit) {
    const auto fields = [&limit](const UsageFigures& figures) {
      std::vector<std::string> cells = usage_cells(figures, limit.has_value(), "null");
      for (std::size_t i = 0; i < cells.size(); ++i)
        cells[i] = fmt::format(R"("{}":{})", kUsageColumns[i], cells[i]);
      return fmt::format("{}", fmt::join(cells, ","));
    };
    const auto day_json = [&fields](const DayOfUsage& day) {
      return fmt::format(R"({{"date":"{}",{}}})", format_date(day.date), fields(day.figures));
    };
    return fmt::format(R"({{"name":{},"group":{},"capacity":{},"above_people":{},"total":{{{}}},"days":{}}})",
                       json_string(place.name), place.group, usage_number(place.capacity, 100),
                       usage_number(limit, 100), fields(report.total), json_array(report.days, day_json));
  }
};

}  // namespace

WebResponse answer_usual(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  const std::vector<const ShownPlace*> places = chosen_places(latest, target);
  return {
      .body = usage_json_head(latest, now) + fmt::format(R"("weeks_needed":{},"areas":[)", kLeastUsualWeeks),
      .more = place_by_place(places, ",", "]}", [&latest, now](const ShownPlace& place) {
        return comparison_json(latest, place, now);
      })};
}

WebResponse answer_week(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  const std::vector<const ShownPlace*> places = chosen_places(latest, target);
  if (places.size() != 1) {
    throw UserError("this path gives one area or group at a time", "Add area=NAME, once");
  }
  const ShownPlace& place = *places.front();
  const TimeZone& zone = latest.timezone();
  const UsualWeek week = usual_week(latest.usage(place), zone, now);
  const auto weekday_json = [](const auto& quarters) {
    return json_array(quarters, [](const Usual& usual) { return "{" + usual_fields(usual) + "}"; });
  };
  return {.body = usage_json_head(latest, now) +
                  fmt::format(
                      R"("area":{},"weeks_needed":{},"today":"{}","date":"{}","people":{},"weekdays":{}}})",
                      json_string(place.name), kLeastUsualWeeks, format_date(zone.date(now)),
                      format_date(week.date),
                      json_array(week.people, [](auto people) { return usage_number(people, 10); }),
                      json_array(week.weekdays, weekday_json))};
}

WebResponse answer_usage(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area", "from", "to", "above"});
  const LatestResults& latest = *site.latest;
  const std::vector<const ShownPlace*> places = chosen_places(latest, target);
  const LocalDate today = latest.timezone().date(now);
  const auto from = date_parameter(target, "from");
  const LocalDate to = date_parameter(target, "to").value_or(std::max(today, from.value_or(today)));
  const UsageReportWriter writer{.latest = &latest,
                                 .span = {from.value_or(to - kDefaultReportSpan + std::chrono::days{1}), to},
                                 .percent = percent_parameter(target),
                                 .now = now,
                                 .csv = target.path().ends_with(".csv")};
  if (writer.span.from > to) throw UserError(R"("from" is later than "to")", "Swap them");
  if (writer.csv) {
    return {.content_type = "text/csv; charset=utf-8",
            .body = fmt::format("date,area,{},above_people,group\n", fmt::join(kUsageColumns, ",")),
            .more = place_by_place(places, "", "", writer),
            .download_as = "ratecount-usage.csv"};
  }
  return {.body = usage_json_head(latest, now) +
                  fmt::format(R"("from":"{}","to":"{}","today":"{}","kept_from":"{}","above":{},"areas":[)",
                              format_date(writer.span.from), format_date(to), format_date(today),
                              format_date(today - kUsageKept), writer.percent),
          .more = place_by_place(places, ",", "]}", writer)};
}

}  // namespace ratecount::outputs
