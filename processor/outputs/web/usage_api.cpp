#include "processor/outputs/web/usage_api.hpp"

#include <fmt/format.h>

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/history/reports/usual_week.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/place_by_place.hpp"
#include "processor/outputs/web/stored_answer.hpp"
#include "processor/outputs/web/usage_text.hpp"

namespace ratecount::outputs {
namespace {

std::string usual_fields(const history::Usual& usual) {
  const auto people = [](bool given, double value) { return given ? usage_number(value, 10) : "null"; };
  return fmt::format(R"("weeks":{},"median":{},"low":{},"high":{},"calibration":{})", usual.weeks,
                     people(usual.weeks > 0, usual.median), people(usual.known(), usual.low),
                     people(usual.known(), usual.high),
                     usual.weeks > 0 ? json_string(name_of(usual.calibration)) : "null");
}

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
                        PlaceByPlace({asked_places(latest, target, now), ",", write, ending("]}")}));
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
                        PlaceByPlace({std::move(places), "", write, ending("}")}));
}

}  // namespace ratecount::outputs
