#include "processor/outputs/web/usage_api.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ctime>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/history/reports/usage_report.hpp"
#include "processor/history/reports/usual_week.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/stored_answer.hpp"

namespace ratecount::outputs {
namespace {

using history::LocalDate;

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

/// All that another thread needs to know of a place.
struct AskedPlace {
  std::string name;
  bool group = false;
  std::optional<Result> present;
};

std::vector<AskedPlace> asked_places(const LatestResults& latest, const RequestTarget& target, Time now) {
  std::vector<AskedPlace> places;
  for (const ShownPlace* place : chosen_places(latest, target)) {
    const Result* present = latest.present().current(place->name, now);
    places.push_back(
        {place->name, place->group, present != nullptr ? std::optional(*present) : std::nullopt});
  }
  return places;
}

/// Writes the places a few at a time, so that other requests get their turn.
struct PlaceByPlace {
  struct Plan {
    std::vector<AskedPlace> places;
    std::string_view separator;
    std::string_view end;
    std::function<std::string(const AskedPlace&, history::PlacePast&)> write;
  };

  explicit PlaceByPlace(Plan its_plan) : plan(std::make_shared<const Plan>(std::move(its_plan))) {}

  bool operator()(history::Database& database, std::string& out) {
    constexpr std::size_t kMostBytes = std::size_t{32} << 10U;
    constexpr std::size_t kMostPlaces = 64;
    for (const std::size_t first = next; next < plan->places.size(); ++next) {
      if (out.size() >= kMostBytes || next - first == kMostPlaces) return true;
      history::PlacePast past(database, plan->places[next].name);
      out.append(next == 0 ? "" : plan->separator).append(plan->write(plan->places[next], past));
    }
    out += plan->end;
    return false;
  }

  std::shared_ptr<const Plan> plan;
  std::size_t next = 0;
};

std::string calibration_cell(bool known, CalibrationGrade calibration, bool csv) {
  if (!known) return csv ? "" : "null";
  return csv ? std::string(name_of(calibration)) : json_string(name_of(calibration));
}

std::string usual_fields(const history::Usual& usual) {
  const auto people = [](bool given, double value) { return given ? usage_number(value, 10) : "null"; };
  return fmt::format(R"("weeks":{},"median":{},"low":{},"high":{},"calibration":{})", usual.weeks,
                     people(usual.weeks > 0, usual.median), people(usual.known(), usual.low),
                     people(usual.known(), usual.high),
                     calibration_cell(usual.weeks > 0, usual.calibration, false));
}

struct UsageRow {
  const history::UsageFigures& figures;
  const AskedPlace& place;
  double share;
  bool csv;

  std::string number(std::optional<double> value, double parts) const {
    return usage_number(value, parts, csv ? "" : "null");
  }
  std::string if_data(double value, double parts) const {
    return number(figures.sum.seconds > 0 ? std::optional(value) : std::nullopt, parts);
  }
  std::string above_people() const {
    return number(figures.capacity ? std::optional(share * *figures.capacity) : std::nullopt, 100);
  }
  std::string flag(bool value) const { return csv ? fmt::format("{:d}", value) : fmt::format("{}", value); }
};

struct UsageColumn {
  std::string_view name;
  std::string (*of)(const UsageRow&);
  bool in_json = true;
};

/// The columns after the date and the area. A new one goes at the end.
constexpr UsageColumn kUsageColumns[] = {
    {"peak", [](const UsageRow& it) { return it.if_data(it.figures.sum.peak, 10); }},
    {"mean_while_occupied",
     [](const UsageRow& it) { return it.number(it.figures.sum.mean_while_occupied(), 10); }},
    {"hours_occupied",
     [](const UsageRow& it) { return it.if_data(it.figures.sum.occupied_seconds / 3600, 100); }},
    {"hours_above",
     [](const UsageRow& it) {
       const std::optional<double> seconds = it.figures.seconds_above;
       return it.number(seconds ? std::optional(*seconds / 3600) : std::nullopt, 100);
     }},
    {"data_percent", [](const UsageRow& it) { return it.number(100 * it.figures.share_with_data(), 10); }},
    {"above_people", [](const UsageRow& it) { return it.above_people(); }},
    {"group", [](const UsageRow& it) { return it.flag(it.place.group); }, false},
    {"calibration",
     [](const UsageRow& it) {
       return calibration_cell(it.figures.sum.seconds > 0, it.figures.sum.calibration, it.csv);
     }},
    {"corrected", [](const UsageRow& it) { return it.flag(it.figures.sum.corrected); }},
};

std::string usage_cells(const UsageRow& row) {
  std::string text;
  for (const UsageColumn& column : kUsageColumns) {
    if (row.csv) {
      text.append(",").append(column.of(row));
    } else if (column.in_json) {
      text.append(text.empty() ? "\"" : ",\"").append(column.name).append("\":").append(column.of(row));
    }
  }
  return text;
}

/// Writes one place's part of a report.
struct UsageReportWriter {
  history::TimeZone zone;
  history::DateSpan span;
  double share;
  Time now;
  bool csv;
  std::vector<Time> bounds;  ///< Found on the first call, because a long span takes a while.

  std::string operator()(const AskedPlace& place, history::PlacePast& past) {
    if (bounds.empty()) bounds = history::day_bounds(zone, span, now);
    history::UsageReport report = history::usage_report(past, bounds, share);
    if (bounds.empty()) report.total.capacity = past.capacity_at(now);
    std::string days;
    LocalDate date = span.from;
    for (const history::UsageFigures& day : report.days) {
      const std::string cells = usage_cells({day, place, share, csv});
      days +=
          csv ? fmt::format("{},{}{}\n", format_date(date++), csv_cell(place.name), cells)
              : fmt::format(R"({}{{"date":"{}",{}}})", days.empty() ? "" : ",", format_date(date++), cells);
    }
    if (csv) return days;
    const UsageRow total{report.total, place, share, csv};
    return fmt::format(
        R"({{"name":{},"group":{},"capacity":{},"above_people":{},"total":{{{}}},"days":[{}]}})",
        json_string(place.name), place.group, usage_number(report.total.capacity, 100), total.above_people(),
        usage_cells(total), days);
  }
};

}  // namespace

WebResponse answer_usual(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  const auto write = [zone = latest.timezone(), now](const AskedPlace& place, history::PlacePast& past) {
    const history::UsualComparison comparison =
        compare_with_usual(past, zone, place.present.value_or(Result{.time = now}));
    return fmt::format(R"({{"name":{},"time":{},"verdict":"{}",{}}})", json_string(place.name),
                       place.present ? json_string(format_time(place.present->time)) : "null",
                       name_of(comparison.busyness), usual_fields(comparison.usual));
  };
  return continued_from(*site.archive,
                        {.body = usage_json_head(latest, now) +
                                 fmt::format(R"("weeks_needed":{},"areas":[)", history::kLeastUsualWeeks)},
                        PlaceByPlace({asked_places(latest, target, now), ",", "]}", write}));
}

WebResponse answer_week(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  std::vector<AskedPlace> places = asked_places(latest, target, now);
  if (places.size() != 1) {
    throw UserError("this path gives one area or group at a time", "Add area=NAME, once");
  }
  const auto write = [zone = latest.timezone(), now](const AskedPlace& place, history::PlacePast& past) {
    const history::UsualWeek week = usual_week(past, zone, now);
    const auto weekday_json = [](const auto& quarters) {
      return json_array(quarters,
                        [](const history::Usual& usual) { return "{" + usual_fields(usual) + "}"; });
    };
    return fmt::format(R"("area":{},"weeks_needed":{},"today":"{}","date":"{}","people":{},"weekdays":{})",
                       json_string(place.name), history::kLeastUsualWeeks, format_date(zone.date(now)),
                       format_date(week.date),
                       json_array(week.people, [](auto people) { return usage_number(people, 10); }),
                       json_array(week.weekdays, weekday_json));
  };
  return continued_from(*site.archive, {.body = usage_json_head(latest, now)},
                        PlaceByPlace({std::move(places), "", "}", write}));
}

WebResponse answer_usage(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area", "from", "to", "above"});
  const LatestResults& latest = *site.latest;
  std::vector<AskedPlace> places = asked_places(latest, target, now);
  const history::TimeZone& zone = latest.timezone();
  const LocalDate today = zone.date(now);
  const auto first = date_parameter(target, "from");
  const LocalDate to = date_parameter(target, "to").value_or(std::max(today, first.value_or(today)));
  const LocalDate from = first.value_or(to - kDefaultReportSpan + std::chrono::days{1});
  if (from > to) throw UserError(R"("from" is later than "to")", "Swap them");
  const int percent = percent_parameter(target);
  const UsageReportWriter write{zone, {from, to}, percent / 100.0, now, target.path().ends_with(".csv")};
  if (write.csv) {
    std::string header = "date,area";
    for (const UsageColumn& column : kUsageColumns) header.append(",").append(column.name);
    return continued_from(*site.archive,
                          {.content_type = "text/csv; charset=utf-8",
                           .body = header + "\n",
                           .download_as = "ratecount-usage.csv"},
                          PlaceByPlace({std::move(places), "", "", write}));
  }
  const LocalDate kept_from =
      latest.keep() ? std::max(zone.date(now - *latest.keep()), LocalDate{}) : LocalDate{};
  const std::string head =
      fmt::format(R"("from":"{}","to":"{}","today":"{}","kept_from":"{}","above":{},"areas":[)",
                  format_date(from), format_date(to), format_date(today), format_date(kept_from), percent);
  return continued_from(*site.archive, {.body = usage_json_head(latest, now) + head},
                        PlaceByPlace({std::move(places), ",", "]}", write}));
}

}  // namespace ratecount::outputs
