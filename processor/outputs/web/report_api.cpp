#include "processor/outputs/web/report_api.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <memory>
#include <ranges>
#include <tuple>

#include "processor/history/reports/usage_report.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/place_by_place.hpp"
#include "processor/outputs/web/report_query.hpp"
#include "processor/outputs/web/stored_answer.hpp"
#include "processor/outputs/web/usage_text.hpp"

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

UsageFormat format_asked_for(const RequestTarget& target) {
  return target.path().ends_with(".csv") ? UsageFormat::csv : UsageFormat::json;
}

WebResponse report_download(const std::string& header, const char* file) {
  return {.content_type = "text/csv; charset=utf-8", .body = header + "\n", .download_as = file};
}

std::string span_fields(history::DateSpan span) {
  return fmt::format(R"("from":"{}","to":"{}")", format_date(span.from), format_date(span.to));
}

/// The start of the answer's JSON object, up to and including a comma.
std::string report_json_head(const LatestResults& latest, const ReportQuery& query, Time now) {
  const history::TimeZone& zone = latest.timezone();
  const history::LocalDate kept_from =
      latest.keep() ? std::max(zone.date(now - *latest.keep()), history::LocalDate{}) : history::LocalDate{};
  return fmt::format(R"({}{},"today":"{}","kept_from":"{}","above":{},)", usage_json_head(latest, now),
                     span_fields(query.span), format_date(zone.date(now)), format_date(kept_from),
                     query.percent_above);
}

std::string reported_place_fields(const AskedPlace& place, const history::UsageFigures& total) {
  const std::string& hours = place.opening_hours.text();
  return fmt::format(R"("name":{},"group":{},"capacity":{},"opening_hours":{})", json_string(place.name),
                     place.group, usage_number(total.capacity, 100),
                     hours.empty() ? "null" : json_string(hours));
}

/// Writes one place's rows of /usage.
struct DailyUsageWriter {
  SpanReporter reporter;
  double share;
  UsageFormat format;

  std::string operator()(const AskedPlace& place, history::PlacePast& past) {
    const history::UsageReport report = reporter.report(place, past);
    const auto cells = [&](const history::UsageFigures& it) {
      return usage_cells({it, place.group, share, format});
    };
    history::LocalDate date = reporter.span().from;
    if (format == UsageFormat::csv) {
      const std::string name = "," + csv_cell(place.name);
      std::string rows;
      for (const history::UsageFigures& day : report.days)
        rows.append(format_date(date++)).append(name).append(cells(day)).append("\n");
      return rows;
    }
    const auto day_json = [&](const history::UsageFigures& day) {
      return fmt::format(R"({{"date":"{}",{}}})", format_date(date++), cells(day));
    };
    const std::optional<double> capacity = report.total.capacity;
    return fmt::format(R"({{{},"above_people":{},"total":{{{}}},"days":{}}})",
                       reported_place_fields(place, report.total),
                       usage_number(capacity ? std::optional(share * *capacity) : std::nullopt, 100),
                       cells(report.total), json_array(report.days, day_json));
  }
};

/// Writes /report. The ranking comes last, and so do all rows of the CSV, which are in its order.
class SummaryWriter {
 public:
  SummaryWriter(const history::TimeZone& zone, const ReportQuery& query, UsageFormat format, Time now)
      : query_(query), format_(format), reporter_(zone, query.span, query.share(), now) {
    if (query.compared) comparer_.emplace(zone, *query.compared, query.share(), now);
  }

  std::string header() const {
    return fmt::format(
        "rank,area,capacity,from,to{}{}", usage_header(),
        comparer_ ? fmt::format("{},compared_from,compared_to{}", kChangeHeader, usage_header("compared_"))
                  : "");
  }

  std::string write(const AskedPlace& place, history::PlacePast& past) {
    const history::UsageReport report = reporter_.report(place, past);
    const history::UsageFigures& total = report.total;
    const std::optional<Estimate> utilisation = total.utilisation();
    std::string text = format_ == UsageFormat::csv ? fmt::format("{},{}", csv_cell(place.name),
                                                                 usage_number(total.capacity, 100, format_))
                                                   : reported_place_fields(place, total);
    text += "," + span_text(place, report, reporter_);
    if (comparer_) {
      const history::UsageReport compared = comparer_->report(place, past);
      const std::string change = change_cells(change_from(compared.total, total), format_);
      const std::string span = span_text(place, compared, *comparer_);
      text += format_ == UsageFormat::csv ? change + "," + span
                                          : fmt::format(R"(,"compared":{{{},{}}})", change, span);
    }
    const bool csv = format_ == UsageFormat::csv;
    entries_[place.name] = {place.group, utilisation ? std::optional(utilisation->value) : std::nullopt,
                            total.share_in_use(), csv ? text : ""};
    return csv ? "" : "{" + text + "}";
  }

  std::string end() const {
    std::vector<const Entries::value_type*> order;
    order.reserve(entries_.size());
    for (const auto& entry : entries_) order.push_back(&entry);
    std::ranges::stable_sort(order, std::greater{}, [](const Entries::value_type* entry) {
      return std::tie(entry->second.group, entry->second.utilisation, entry->second.in_use);
    });
    std::string rows;
    std::vector<std::string_view> ranking;
    for (const Entries::value_type* entry : order) {
      const bool ranked = !entry->second.group && entry->second.in_use;
      if (ranked) ranking.emplace_back(entry->first);
      rows += fmt::format("{},{}\n", ranked ? std::to_string(ranking.size()) : "", entry->second.row);
    }
    return format_ == UsageFormat::csv ? rows
                                       : fmt::format(R"(],"ranking":{}}})", json_array(ranking, json_string));
  }

 private:
  struct Entry {
    bool group = false;
    std::optional<double> utilisation;
    std::optional<double> in_use;
    std::string row;
  };

  using Entries = std::map<std::string, Entry>;

  std::string cells(const AskedPlace& place, const history::UsageFigures& figures) const {
    return usage_cells({figures, place.group, query_.share(), format_});
  }

  std::string span_text(const AskedPlace& place, const history::UsageReport& report,
                        const SpanReporter& reporter) const {
    const history::DateSpan span = reporter.span();
    if (format_ == UsageFormat::csv)
      return fmt::format("{},{}{}", format_date(span.from), format_date(span.to), cells(place, report.total));
    return fmt::format(R"("total":{{{}}},"series":{},"weekdays":{})", cells(place, report.total),
                       series_json(place, report, span.from), weekdays_json(report, reporter.calendar()));
  }

  /// Weeks begin on Monday, and are cut at the ends of the span.
  std::string series_json(const AskedPlace& place, const history::UsageReport& report,
                          history::LocalDate date) const {
    std::vector<std::pair<history::DateSpan, history::UsageFigures>> series;
    for (const history::UsageFigures& day : report.days) {
      if (series.empty() || !query_.by_week || std::chrono::weekday{date} == std::chrono::Monday)
        series.emplace_back().first.from = date;
      series.back().first.to = date++;
      series.back().second += day;
    }
    return json_array(series, [&](const auto& part) {
      return fmt::format("{{{},{}}}", span_fields(part.first), cells(place, part.second));
    });
  }

  static std::string weekdays_json(const history::UsageReport& report,
                                   const history::ReportCalendar& calendar) {
    std::array<std::vector<std::size_t>, 7> open_hours;
    for (std::size_t hour = 0; hour < history::kHoursPerWeek; ++hour) {
      if (calendar.opens_in(hour)) open_hours[hour / 24].push_back(hour);
    }
    const auto hour_json = [&report](std::size_t hour) {
      return fmt::format(R"({{"hour":{},"people":{}}})", hour % 24,
                         usage_number(report.hours[hour].people(), 10));
    };
    return json_array(open_hours, [&hour_json](const auto& hours) { return json_array(hours, hour_json); });
  }

  ReportQuery query_;
  UsageFormat format_;
  SpanReporter reporter_;
  std::optional<SpanReporter> comparer_;
  Entries entries_;
};

}  // namespace

WebResponse answer_usage(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area", "from", "to", "above"});
  const LatestResults& latest = *site.latest;
  std::vector<AskedPlace> places = asked_places(latest, target, now);
  const ReportQuery query = read_report_query(target, latest.timezone().date(now));
  const DailyUsageWriter write{
      {latest.timezone(), query.span, query.share(), now}, query.share(), format_asked_for(target)};
  if (write.format == UsageFormat::csv) {
    return continued_from(*site.archive, report_download("date,area" + usage_header(), "ratecount-usage.csv"),
                          PlaceByPlace({std::move(places), "", write, ending("")}));
  }
  return continued_from(*site.archive, {.body = report_json_head(latest, query, now) + R"("areas":[)"},
                        PlaceByPlace({std::move(places), ",", write, ending("]}")}));
}

WebResponse answer_report(const WebSite& site, const RequestTarget& target, Time now) {
  constexpr std::chrono::days kDaysPerPiece{2000};
  target.allow_only({"site", "area", "from", "to", "above", "by", "compare_from", "compare_to"});
  const LatestResults& latest = *site.latest;
  const ReportQuery query = read_report_query(target, latest.timezone().date(now));
  const UsageFormat format = format_asked_for(target);
  const auto writer = std::make_shared<SummaryWriter>(latest.timezone(), query, format, now);
  const std::chrono::days length = query.span.length() + query.compared.value_or(query.span).length();
  const PlaceByPlace places(
      {.places = asked_places(latest, target, now),
       .separator = format == UsageFormat::csv ? "" : ",",
       .write = [writer](const AskedPlace& place,
                         history::PlacePast& past) { return writer->write(place, past); },
       .end = [writer] { return writer->end(); },
       .places_per_piece = static_cast<std::size_t>(1 + kDaysPerPiece / length)});
  if (format == UsageFormat::csv)
    return continued_from(*site.archive, report_download(writer->header(), "ratecount-report.csv"), places);
  const std::string head = fmt::format(R"({}"by":"{}","compared":{},"areas":[)",
                                       report_json_head(latest, query, now), query.by_week ? "week" : "day",
                                       query.compared ? "{" + span_fields(*query.compared) + "}" : "null");
  return continued_from(*site.archive, {.body = head}, places);
}

}  // namespace ratecount::outputs
