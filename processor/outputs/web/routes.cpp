#include "processor/outputs/web/routes.hpp"

#include <set>

#include "common/error.hpp"
#include "processor/outputs/web/access.hpp"
#include "processor/outputs/web/api.hpp"
#include "processor/outputs/web/assets.hpp"
#include "processor/outputs/web/metrics.hpp"
#include "processor/outputs/web/target.hpp"
#include "processor/outputs/web/usage_api.hpp"

namespace ratecount {
namespace {

/// Turns the UserError of a route into its response.
template <class Route>
WebResponse response_of(Route route) {
  try {
    return route();
  } catch (const WebError& error) {
    return error.response();
  } catch (const UserError& error) {
    return error_response(400, error.what());
  }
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

WebResponse answer_areas(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  return {.body = areas_json(site, chosen_places(*site.latest, target), now)};
}

WebResponse answer_sensors(const WebSite& site, const RequestTarget& target, Time now) {
  target.allow_only({"site", "area"});
  std::vector<SensorHealth> sensors = site.sensors();
  std::set<std::string_view> names;
  if (target.text("area") &&
      collect_sensor_names(*site.latest, *chosen_places(*site.latest, target).front(), names)) {
    std::erase_if(sensors, [&names](const SensorHealth& sensor) { return !names.contains(sensor.name); });
  }
  return {.body = sensors_json(*site.latest, sensors, now)};
}

WebResponse answer_history(const WebSite& site, const RequestTarget& target) {
  target.allow_only({"site", "area", "from", "to", "every"});
  HistoryQuery query{.places = chosen_places(*site.latest, target), .csv = target.path().ends_with(".csv")};
  query.from = target.time("from").value_or(query.from);
  query.to = target.time("to").value_or(query.to);
  query.every = target.duration("every").value_or(query.every);
  if (query.from > query.to) throw UserError(R"("from" is later than "to")", "Swap them");
  return history_response(*site.latest, std::move(query));
}

}  // namespace

Routes::Routes(std::vector<WebSite> sites, std::function<ServiceStatus()> status, Clock clock)
    : sites_(std::move(sites)), status_(std::move(status)), clock_(std::move(clock)) {}

void Routes::allow_hosts(const std::vector<std::string>& names) {
  if (!allowed_hosts_) allowed_hosts_.emplace();
  allowed_hosts_->insert(allowed_hosts_->end(), names.begin(), names.end());
}

WebResponse Routes::answer(const WebRequest& request) {
  return response_of([&] {
    if (allowed_hosts_) check_host(request.host, *allowed_hosts_);
    const RequestTarget target{request.target};
    if (HeadCountRoutes::serves(target.path())) {
      return head_counts_.answer(chosen_site(sites_, target), request, target, clock_());
    }
    if (request.method != "GET") {
      throw WebError(405, "this path is read-only", "Use GET or HEAD", {{"Allow", "GET, HEAD"}});
    }
    return dispatch(target);
  });
}

WebResponse Routes::get(std::string_view target) const {
  return response_of([&] { return dispatch(RequestTarget{target}); });
}

WebResponse Routes::dispatch(const RequestTarget& target) const {
  const std::string& path = target.path();
  if (path == "/metrics") return metrics();
  if (path == "/healthz" || path == "/api/v1/status") return status(target);
  if (path == "/api/v1/areas") return answer_areas(chosen_site(sites_, target), target, clock_());
  if (path == "/api/v1/sensors") return answer_sensors(chosen_site(sites_, target), target, clock_());
  if (path == "/api/v1/history" || path == "/api/v1/history.csv") {
    return answer_history(chosen_site(sites_, target), target);
  }
  if (path == "/api/v1/usual") return answer_usual(chosen_site(sites_, target), target, clock_());
  if (path == "/api/v1/week") return answer_week(chosen_site(sites_, target), target, clock_());
  if (path == "/api/v1/usage" || path == "/api/v1/usage.csv") {
    return answer_usage(chosen_site(sites_, target), target, clock_());
  }
  if (auto asset = find_asset(path)) return std::move(*asset);
  throw WebError(404, "there is no such path",
                 "Use /, /healthz, /metrics, or /api/v1/ with status, areas, sensors, headcounts, history, "
                 "usual, week or usage");
}

WebResponse Routes::status(const RequestTarget& target) const {
  std::vector<std::string> names;
  names.reserve(sites_.size());
  for (const WebSite& site : sites_) names.push_back(site.latest->site());
  const std::vector<Check> checks = status_().checks;
  const bool failing = target.path() == "/healthz" && !all_pass(checks);
  return {.status = failing ? 503U : 200U, .body = status_json(names, checks, clock_())};
}

WebResponse Routes::metrics() const {
  return {.content_type = "text/plain; version=0.0.4; charset=utf-8",
          .body = format_metrics(sites_, status_(), counters_, clock_())};
}

}  // namespace ratecount
