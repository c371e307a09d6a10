#include "processor/outputs/web/usual_api.hpp"

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/history/reports/usual_week.hpp"
#include "processor/outputs/web/place_by_place.hpp"
#include "processor/outputs/web/usage_columns.hpp"

namespace ratecount::outputs {
namespace {

json::object usual_json(const history::Usual& usual) {
  return {{"weeks", usual.weeks},
          {"median", usual.weeks > 0 ? tenths(usual.median) : nullptr},
          {"low", usual.known() ? tenths(usual.low) : nullptr},
          {"high", usual.known() ? tenths(usual.high) : nullptr},
          {"calibration", text_or_null(usual.weeks > 0 ? name_of(usual.calibration) : "")}};
}

}  // namespace

WebResponse answer_usual(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  const auto write = [zone = latest.timezone(), now](const AskedPlace& place, history::PlacePast& past) {
    const history::UsualComparison comparison =
        compare_with_usual(past, zone, place.present.value_or(Result{.time = now}));
    return joined({{"name", place.name},
                   {"time", text_or_null(place.present ? format_time(place.present->time) : "")},
                   {"verdict", name_of(comparison.busyness)}},
                  usual_json(comparison.usual));
  };
  return json_by_place(*site.archive,
                       joined(zoned_head(latest, now), {{"weeks_needed", history::kLeastUsualWeeks}}),
                       {asked_places(latest, target, now), write});
}

WebResponse answer_week(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  std::vector<AskedPlace> places = asked_places(latest, target, now);
  if (places.size() != 1) {
    throw UserError("this path gives one area or group at a time", "Add area=NAME, once");
  }
  const auto write = [head = zoned_head(latest, now), zone = latest.timezone(), now](
                         const AskedPlace& place, history::PlacePast& past) {
    const history::UsualWeek week = usual_week(past, zone, now);
    const auto weekday_json = [](const auto& quarters) { return array_of(quarters, usual_json); };
    return json_text(joined(head, {{"area", place.name},
                                   {"weeks_needed", history::kLeastUsualWeeks},
                                   {"today", format_date(zone.date(now))},
                                   {"date", format_date(week.date)},
                                   {"people", array_of(week.people, tenths)},
                                   {"weekdays", array_of(week.weekdays, weekday_json)}}));
  };
  return text_by_place(*site.archive, {}, {std::move(places), write});
}

}  // namespace ratecount::outputs
