#include "processor/outputs/web/api.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/time_text.hpp"
#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/sensor_totals.hpp"

namespace ratecount::outputs {
namespace {

template <class Range, class Write>
std::string comma_separated(const Range& items, Write write) {
  std::string text;
  for (const auto& item : items) text.append(text.empty() ? "" : ",").append(write(item));
  return text;
}

std::string string_or_null(std::string_view text) { return text.empty() ? "null" : json_string(text); }

std::string place_json(const WebSite& site, const ShownPlace& place, Time now) {
  const LatestResults& latest = *site.latest;
  const Result* result = latest.present().last(place.name, now);
  const std::optional<Result>& counted = place.last_counted;
  return fmt::format(
      R"({{"name":{},"group":{},"members":[{}],"capacity":{},"step":{},"stale":{},"grade":"{}",)"
      R"("result":{},"last_counted":{},"learning":{},"was":[{}],"public":{}}})",
      json_string(place.name), place.group, comma_separated(place.members, json_string),
      place.capacity ? fmt::format("{}", *place.capacity) : "null", to_seconds(place.step),
      latest.present().current(place.name, now) == nullptr, name_of(latest.present().grade(place.name, now)),
      result != nullptr ? result_json(latest.site(), *result) : "null",
      counted && counted->time <= now ? "{" + result_members(*counted, ResultFields::history) + "}" : "null",
      learning_json(site.learning(place)), comma_separated(place.former_names, json_string), place.is_public);
}

/// Whether someone should look at it. While the broker is away, nothing says that a silent one is at fault.
bool is_faulty(const WebSite& site, const SensorHealth& sensor) {
  return sensor.state != SensorState::ok && site.latest->sensor_areas().is_needed(sensor) &&
         !(is_gone(sensor) && site.broker_away());
}

std::string sensor_json(const WebSite& site, const SensorHealth& sensor) {
  const auto total_json = [&sensor](const SensorTotal& total) {
    return fmt::format(R"("{}":{})", total.name, total.read(sensor));
  };
  const SensorAreas& areas = site.latest->sensor_areas();
  return fmt::format(R"({{"name":{},"state":"{}","last_heard":{},"skew":{},"totals":{{{}}},)"
                     R"("areas":[{}],"listed":{},"only_replays":{},"remedy":{}}})",
                     json_string(sensor.name), name_of(sensor.state),
                     string_or_null(sensor.last_heard ? format_time(*sensor.last_heard) : ""),
                     to_seconds(sensor.skew), comma_separated(kSensorTotals, total_json),
                     comma_separated(areas.of(sensor.name), json_string), areas.is_listed(sensor.name),
                     sensor.only_replays,
                     string_or_null(is_faulty(site, sensor) ? advice_for(sensor).remedy : ""));
}

}  // namespace

WebResponse error_response(unsigned status, std::string_view message) {
  return {.status = status, .body = fmt::format(R"({{"v":1,"error":{}}})", json_string(message))};
}

std::string status_json(std::span<const std::string> sites, std::span<const Check> checks, Time now) {
  const auto check_json = [](const Check& check) {
    return fmt::format(R"({{"name":{},"site":{},"problem":{}}})", json_string(check.name),
                       string_or_null(check.site), string_or_null(check.problem));
  };
  return fmt::format(R"({{"v":1,"now":"{}","healthy":{},"sites":[{}],"checks":[{}]}})", format_time(now),
                     all_pass(checks), comma_separated(sites, json_string),
                     comma_separated(checks, check_json));
}

std::string areas_json(const WebSite& site, const ShownPlaces& places, Time now) {
  const LatestResults& latest = *site.latest;
  const std::vector<SensorHealth> sensors = site.sensors();
  const auto trigger_json = [](const TriggerChange& level) {
    return fmt::format(R"({{"name":{},"area":{},"level":{}}})", json_string(level.trigger),
                       json_string(level.area), json_string(level.level));
  };
  return fmt::format(
      R"({{"v":1,"site":{},"now":"{}","notice":{},"writable":{},"sensors":{{"total":{},"ok":{}}},"faulty_sensors":{},)"
      R"("timezone":{},"utc_offset":{},"triggers":[{}],"areas":[{}]}})",
      json_string(latest.site()), format_time(now), string_or_null(latest.notice()), !site.token.empty(),
      sensors.size(), std::ranges::count(sensors, SensorState::ok, &SensorHealth::state),
      std::ranges::count_if(sensors, [&site](const SensorHealth& sensor) { return is_faulty(site, sensor); }),
      json_string(latest.timezone().name()), latest.utc_offset(now).count(),
      comma_separated(latest.triggers(), trigger_json),
      comma_separated(places, [&](const ShownPlace* place) { return place_json(site, *place, now); }));
}

std::string sensors_json(const WebSite& site, std::span<const SensorHealth> sensors, Time now) {
  return fmt::format(
      R"({{"v":1,"site":{},"now":"{}","broker_away":{},"sensors":[{}]}})", json_string(site.latest->site()),
      format_time(now), site.broker_away(),
      comma_separated(sensors, [&site](const auto& sensor) { return sensor_json(site, sensor); }));
}

}  // namespace ratecount::outputs
