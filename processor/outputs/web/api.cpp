#include "processor/outputs/web/api.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/sensor_totals.hpp"

namespace ratecount::outputs {
namespace {

json::object check_json(const Check& check) {
  return {{"name", check.name}, {"site", text_or_null(check.site)}, {"problem", text_or_null(check.problem)}};
}

json::object trigger_json(const TriggerChange& level) {
  return {{"name", level.trigger}, {"area", level.area}, {"level", level.level}};
}

json::object place_json(const WebSite& site, const ShownPlace& place, Time now) {
  const Present& present = site.latest->present();
  json::value result;
  if (const Result* last = present.last(place.name, now))
    result = site_json(site.name(), result_object(*last, ResultFields::all));
  json::value last_counted;
  if (place.last_counted && place.last_counted->time <= now)
    last_counted = result_object(*place.last_counted, ResultFields::history);
  return {{"name", place.name},
          {"group", place.group},
          {"members", json::value_from(place.members)},
          {"capacity", json::value_from(place.capacity)},
          {"step", to_seconds(place.step)},
          {"stale", present.current(place.name, now) == nullptr},
          {"grade", name_of(present.grade(place.name, now))},
          {"result", std::move(result)},
          {"last_counted", std::move(last_counted)},
          {"learning", learning_json(site.learning(place))},
          {"was", json::value_from(place.former_names)},
          {"public", place.is_public}};
}

/// Whether someone should look at it. While the broker is away, nothing says that a silent one is at fault.
bool is_faulty(const WebSite& site, const SensorHealth& sensor) {
  return sensor.state != SensorState::ok && site.latest->sensor_areas().is_needed(sensor) &&
         !(is_gone(sensor) && site.broker_away());
}

json::object sensor_json(const WebSite& site, const SensorHealth& sensor) {
  json::object totals;
  for (const SensorTotal& total : kSensorTotals) totals[total.name] = total.read(sensor);
  const SensorAreas& areas = site.latest->sensor_areas();
  return {{"name", sensor.name},
          {"state", name_of(sensor.state)},
          {"last_heard", time_or_null(sensor.last_heard)},
          {"skew", to_seconds(sensor.skew)},
          {"totals", std::move(totals)},
          {"areas", json::value_from(areas.of(sensor.name))},
          {"listed", areas.is_listed(sensor.name)},
          {"only_replays", sensor.only_replays},
          {"remedy", text_or_null(is_faulty(site, sensor) ? advice_for(sensor).remedy : "")}};
}

/// Adds the names of a place's sensors. False if it uses every sensor of the site.
bool collect_sensor_names(const LatestResults& latest, const ShownPlace& place,
                          std::set<std::string_view>& names) {
  if (place.group) {
    return std::ranges::all_of(place.members, [&](const std::string& area) {
      return collect_sensor_names(latest, *latest.find(area), names);
    });
  }
  names.insert(place.members.begin(), place.members.end());
  return !place.members.empty();
}

}  // namespace

json::object status_json(const std::vector<std::string>& sites, const std::vector<Check>& checks, Time now) {
  return {{"v", 1},
          {"now", format_time(now)},
          {"healthy", all_pass(checks)},
          {"sites", json::value_from(sites)},
          {"checks", array_of(checks, check_json)}};
}

WebResponse answer_areas(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  const LatestResults& latest = *site.latest;
  const std::vector<SensorHealth> sensors = site.sensors();
  const auto working = std::ranges::count(sensors, SensorState::ok, &SensorHealth::state);
  const auto faulty = std::ranges::count_if(sensors, [&](const auto& it) { return is_faulty(site, it); });
  const auto of_place = [&](const ShownPlace* place) { return place_json(site, *place, now); };
  return json_response(
      joined(page_head(latest, now), {{"writable", !site.token.empty()},
                                      {"sensors", json::object{{"total", sensors.size()}, {"ok", working}}},
                                      {"faulty_sensors", faulty},
                                      {"triggers", array_of(latest.triggers(), trigger_json)},
                                      {"areas", array_of(chosen_places(latest, target), of_place)}}));
}

WebResponse answer_sensors(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  std::vector<SensorHealth> sensors = site.sensors();
  std::set<std::string_view> names;
  if (target.text("area") &&
      collect_sensor_names(*site.latest, *chosen_places(*site.latest, target).front(), names)) {
    std::erase_if(sensors, [&names](const SensorHealth& sensor) { return !names.contains(sensor.name); });
  }
  const auto of_sensor = [&site](const SensorHealth& sensor) { return sensor_json(site, sensor); };
  return json_response(site_json(site.name(), {{"now", format_time(now)},
                                               {"broker_away", site.broker_away()},
                                               {"sensors", array_of(sensors, of_sensor)}}));
}

}  // namespace ratecount::outputs
