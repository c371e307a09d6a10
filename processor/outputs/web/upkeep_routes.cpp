#include "processor/outputs/web/upkeep_routes.hpp"

#include <algorithm>
#include <system_error>

#include "processor/outputs/alerts/alert_json.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::string_view kTestAlertPath = "/api/v1/alerts/test";

std::optional<SensorHealth> find_sensor(const WebSite& site, const std::string& name) {
  const std::vector<SensorHealth> sensors = site.sensors();
  const auto found = std::ranges::find(sensors, name, &SensorHealth::name);
  return found == sensors.end() ? std::nullopt : std::optional(*found);
}

WebResponse retire_sensor(const WebSite& site, const RequestTarget& target) {
  target.allow_only({"site", "sensor"});
  const std::optional<std::string> name = target.text("sensor");
  if (!name) throw UserError("the request names no sensor", "Add sensor=NAME");
  const std::optional<SensorHealth> sensor = find_sensor(site, *name);
  if (!sensor) throw WebError(404, "there is no sensor of that name", "It may have been retired already");
  if (site.latest->sensor_areas().is_listed(*name)) {
    throw WebError(
        409, "an area still lists this sensor",
        "Take it out of that area's sensors first, under Rooms on the page or in the configuration");
  }
  if (site.broker_away()) {
    throw WebError(409, "the service cannot tell whether this sensor still reports",
                   "Try again once the broker is back");
  }
  try {
    if (is_gone(*sensor)) site.upkeep->forget_sensor(*name);
  } catch (const std::system_error& error) {
    throw unsaved_change(error);
  }
  if (find_sensor(site, *name))
    throw WebError(409, "this sensor still reports", "Stop its sniffer, and try again in a minute");
  return json_response(site_json(site.name(), {{"sensor", *name}, {"retired", true}}));
}

}  // namespace

WebResponse answer_alerts(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site"});
  const AlertOrigin origin{site.name(), site.latest->timezone()};
  if (site.upkeep == nullptr) return {.body = alerts_json({}, {}, origin, now)};
  return {.body = alerts_json(site.upkeep->alerts(), site.upkeep->alert_receivers(), origin, now)};
}

bool UpkeepRoutes::serves(const WebRequest& request, const RequestTarget& target) {
  return target.path() == kTestAlertPath || (target.path() == "/api/v1/sensors" && request.method != "GET");
}

WebResponse UpkeepRoutes::answer(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                                 const Rights& rights, Time now) {
  check_origin(request);
  const bool for_test = target.path() == kTestAlertPath;
  if (request.method != (for_test ? "POST" : "DELETE"))
    throw wrong_method(for_test ? "POST" : "GET, HEAD, DELETE");
  if (!rights.is_admin(site)) return admin_denial(site, request, rights);
  return for_test ? send_test(site, target, now) : retire_sensor(site, target);
}

WebResponse UpkeepRoutes::send_test(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site"});
  Time& tested = tested_[site.name()];
  if (std::chrono::abs(now - tested) < std::chrono::seconds{10})
    throw WebError(429, "a test alert has just been sent", "Wait ten seconds", {{"Retry-After", "10"}});
  tested = now;
  site.upkeep->send_test_alert();
  WebResponse response = answer_alerts(site, target, now);
  response.status = 202;
  return response;
}

}  // namespace ratecount::outputs
