#include "processor/outputs/web/report_api.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <tuple>
#include <utility>

#include "processor/history/reports/usage_report.hpp"
#include "processor/outputs/web/place_by_place.hpp"
#include "processor/outputs/web/report_query.hpp"
#include "processor/outputs/web/usage_columns.hpp"

namespace ratecount::outputs {
namespace {

/// Reports on one span, place after place.
class SpanReporter {
 public:
  SpanReporter(history::TimeZone zone, history::DateSpan span, double share, Time now)
      : zone_(std::move(zone)), span_(span), share_(share), now_(now) {}

  history::UsageReport report(const AskedPlace& place, history::PlacePast& past) {
    if (!calendar_ || hours_ != place.opening_hours.text())
      calendar_.emplace(zone_, span_, place.opening_hours, now_);
    hours_ = place.opening_hours.text();
    return usage_report(past, *calendar_, share_);
  }

  /// That of the last report.
  const history::ReportCalendar& calendar() const { return *calendar_; }
  history::DateSpan span() const { return span_; }

 private:
  history::TimeZone zone_;
  history::DateSpan span_;
  double share_;
  Time now_;
  std::optional<history::ReportCalendar> calendar_;
  std::string hours_;  ///< Those of the calendar.
};

json::object span_json(history::DateSpan span) {
  return {{"from", format_date(span.from)}, {"to", format_date(span.to)}};
}

json::object report_head(const LatestResults& latest, const ReportQuery& query, Time now) {
  const history::TimeZone& zone = latest.timezone();
  const history::LocalDate kept_from =
      latest.keep() ? std::max(zone.date(now - *latest.keep()), history::LocalDate{}) : history::LocalDate{};
  return joined(joined(zoned_head(latest, now), span_json(query.span)),
                {{"today", format_date(zone.date(now))},
                 {"kept_from", format_date(kept_from)},
                 {"above", query.percent_above}});
}

json::object reported_place(const AskedPlace& place, const history::UsageFigures& total) {
  return {{"name", place.name},
          {"group", place.group},
          {"capacity", hundredths(total.capacity)},
          {"opening_hours", text_or_null(place.opening_hours.text())}};
}

json::object daily_csv_columns(const AskedPlace& place, history::LocalDate date,
                               const history::UsageFigures& day, double share) {
  return joined({{"date", format_date(date)}, {"area", place.name}}, usage_columns(day, share, place.group));
}

/// Weeks begin on Monday, and are cut at the ends of the span.
json::array series_json(const history::UsageReport& report, history::LocalDate date,
                        const ReportQuery& query) {
  std::vector<std::pair<history::DateSpan, history::UsageFigures>> series;
  for (const history::UsageFigures& day : report.days) {
    if (series.empty() || !query.by_week || std::chrono::weekday{date} == std::chrono::Monday)
      series.emplace_back().first.from = date;
    series.back().first.to = date++;
    series.back().second += day;
  }
  return array_of(series, [&query](const auto& part) {
    return joined(span_json(part.first), usage_columns(part.second, query.share()));
  });
}

/// For each weekday, the hours in which the place is open.
json::array weekdays_json(const history::UsageReport& report, const history::ReportCalendar& calendar) {
  json::array weekdays(7, json::array());
  for (std::size_t hour = 0; hour < history::kHoursPerWeek; ++hour) {
    if (!calendar.opens_in(hour)) continue;
    weekdays[hour / 24].as_array().emplace_back(
        json::object{{"hour", hour % 24}, {"people", tenths(report.hours[hour].people())}});
  }
  return weekdays;
}

/// Writes /report, place after place. The ranking comes last, and so do the rows of the CSV, which are in its
/// order.
class SummaryWriter {
 public:
  SummaryWriter(const history::TimeZone& zone, const ReportQuery& query, Time now)
      : query_(query), reporter_(zone, query.span, query.share(), now) {
    if (query.compared) comparer_.emplace(zone, *query.compared, query.share(), now);
  }

  json::object place_json(const AskedPlace& place, history::PlacePast& past) {
    const history::UsageReport report = reporter_.report(place, past);
    enter(place, report.total);
    json::object object = joined(reported_place(place, report.total), details_json(report, reporter_));
    if (comparer_) {
      const history::UsageReport compared = comparer_->report(place, past);
      object["compared"] = joined(change_columns(change_from(compared.total, report.total)),
                                  details_json(compared, *comparer_));
    }
    return object;
  }

  json::object ranking_json() const {
    json::array ranking;
    for (const Entry* entry : in_order()) {
      if (entry->is_ranked()) ranking.emplace_back(entry->name);
    }
    return {{"ranking", std::move(ranking)}};
  }

  std::string csv_header() const { return "rank," + usage_csv_header(csv_columns({}, {}, {})); }

  void keep_csv_row(const AskedPlace& place, history::PlacePast& past) {
    const history::UsageFigures total = reporter_.report(place, past).total;
    const history::UsageFigures compared = comparer_ ? comparer_->report(place, past).total : total;
    enter(place, total).csv_row = usage_csv_row(csv_columns(place, total, compared));
  }

  std::string csv_rows() const {
    std::string rows;
    int rank = 0;
    for (const Entry* entry : in_order())
      rows.append(entry->is_ranked() ? std::to_string(++rank) : "").append(",").append(entry->csv_row);
    return rows;
  }

 private:
  struct Entry {
    std::string name;
    bool group = false;
    std::optional<double> utilisation;
    std::optional<double> in_use;
    std::string csv_row;

    bool is_ranked() const { return !group && in_use; }
  };

  Entry& enter(const AskedPlace& place, const history::UsageFigures& total) {
    const std::optional<Estimate> utilisation = total.utilisation();
    return entries_[place.name] = {place.name, place.group,
                                   utilisation ? std::optional(utilisation->value) : std::nullopt,
                                   total.share_in_use()};
  }

  /// Groups, then areas, each with the most used first.
  std::vector<const Entry*> in_order() const {
    std::vector<const Entry*> order;
    order.reserve(entries_.size());
    for (const auto& [name, entry] : entries_) order.push_back(&entry);
    std::ranges::stable_sort(order, std::greater{}, [](const Entry* entry) {
      return std::tie(entry->group, entry->utilisation, entry->in_use);
    });
    return order;
  }

  json::object details_json(const history::UsageReport& report, const SpanReporter& reporter) const {
    return {{"total", usage_columns(report.total, query_.share())},
            {"series", series_json(report, reporter.span().from, query_)},
            {"weekdays", weekdays_json(report, reporter.calendar())}};
  }

  /// `compared` is used only if the query compares.
  json::object csv_columns(const AskedPlace& place, const history::UsageFigures& total,
                           const history::UsageFigures& compared) const {
    const auto of_span = [&](history::DateSpan span, const history::UsageFigures& figures) {
      return joined(span_json(span), usage_columns(figures, query_.share(), place.group));
    };
    json::object row =
        joined({{"area", place.name}, {"capacity", hundredths(total.capacity)}}, of_span(query_.span, total));
    if (!query_.compared) return row;
    row = joined(std::move(row), change_columns(change_from(compared, total)));
    for (const auto& column : of_span(*query_.compared, compared))
      row["compared_" + std::string(column.key())] = column.value();
    return row;
  }

  ReportQuery query_;
  SpanReporter reporter_;
  std::optional<SpanReporter> comparer_;
  std::map<std::string, Entry> entries_;
};

}  // namespace

WebResponse answer_usage(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area", "from", "to", "above"});
  const LatestResults& latest = *site.latest;
  std::vector<AskedPlace> places = asked_places(latest, target, now);
  const ReportQuery query = read_report_query(target, latest.timezone().date(now));
  const double share = query.share();
  const auto reporter = std::make_shared<SpanReporter>(latest.timezone(), query.span, share, now);
  if (target.wants_csv()) {
    const auto rows_of = [reporter, share](const AskedPlace& place, history::PlacePast& past) {
      const history::UsageReport report = reporter->report(place, past);
      history::LocalDate date = reporter->span().from;
      std::string rows;
      for (const history::UsageFigures& day : report.days)
        rows += usage_csv_row(daily_csv_columns(place, date++, day, share));
      return rows;
    };
    const std::string header = usage_csv_header(daily_csv_columns({}, {}, {}, share));
    return text_by_place(*site.archive, csv_download(header, "ratecount-usage.csv"),
                         {std::move(places), rows_of});
  }
  const auto json_of = [reporter, share](const AskedPlace& place, history::PlacePast& past) {
    const history::UsageReport report = reporter->report(place, past);
    history::LocalDate date = reporter->span().from;
    const auto day_json = [&](const history::UsageFigures& day) {
      return joined({{"date", format_date(date++)}}, usage_columns(day, share));
    };
    const json::object total = usage_columns(report.total, share);
    return joined(reported_place(place, report.total), {{"above_people", total.at("above_people")},
                                                        {"total", total},
                                                        {"days", array_of(report.days, day_json)}});
  };
  return json_by_place(*site.archive, report_head(latest, query, now), {std::move(places), json_of});
}

WebResponse answer_report(const WebSite& site, const RequestTarget& target, Time now) {
  constexpr std::chrono::days kDaysPerPiece{2000};
  target.allow_only({"site", "area", "from", "to", "above", "by", "compare_from", "compare_to"});
  const LatestResults& latest = *site.latest;
  const ReportQuery query = read_report_query(target, latest.timezone().date(now));
  std::vector<AskedPlace> places = asked_places(latest, target, now);
  const auto writer = std::make_shared<SummaryWriter>(latest.timezone(), query, now);
  const std::chrono::days length = query.span.length() + query.compared.value_or(query.span).length();
  const auto places_per_piece = static_cast<std::size_t>(1 + kDaysPerPiece / length);
  if (target.wants_csv()) {
    const auto keep_row = [writer](const AskedPlace& place, history::PlacePast& past) {
      writer->keep_csv_row(place, past);
      return std::string();
    };
    return text_by_place(
        *site.archive, csv_download(writer->csv_header(), "ratecount-report.csv"),
        {std::move(places), keep_row, std::bind_front(&SummaryWriter::csv_rows, writer), places_per_piece});
  }
  json::object head = report_head(latest, query, now);
  head["by"] = query.by_week ? "week" : "day";
  head["compared"] = query.compared ? json::value(span_json(*query.compared)) : nullptr;
  return json_by_place(*site.archive, std::move(head),
                       {std::move(places), std::bind_front(&SummaryWriter::place_json, writer),
                        std::bind_front(&SummaryWriter::ranking_json, writer), places_per_piece});
}

}  // namespace ratecount::outputs
