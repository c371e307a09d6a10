#include "processor/outputs/web/routes.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "common/error.hpp"
#include "processor/outputs/web/access.hpp"
#include "processor/outputs/web/api.hpp"
#include "processor/outputs/web/assets.hpp"
#include "processor/outputs/web/history_api.hpp"
#include "processor/outputs/web/metrics.hpp"
#include "processor/outputs/web/report_api.hpp"
#include "processor/outputs/web/room_routes.hpp"
#include "processor/outputs/web/target.hpp"
#include "processor/outputs/web/usual_api.hpp"

namespace ratecount::outputs {
namespace {

std::vector<std::string> site_names(std::span<const WebSite> sites) {
  std::vector<std::string> names;
  names.reserve(sites.size());
  for (const WebSite& site : sites) names.push_back(site.name());
  return names;
}

bool covers_every_site(std::string_view path) {
  return path == "/metrics" || path == "/healthz" || path == "/api/v1/status";
}

/// The site that the request names, or else all. An unknown name is refused only once the client may read.
std::span<const WebSite> sites_asked_for(std::span<const WebSite> sites, const RequestTarget& target) {
  if (covers_every_site(target.path())) return sites;
  const auto named = std::ranges::find(sites, target.text("site"),
                                       [](const WebSite& site) { return std::optional{site.name()}; });
  return named == sites.end() ? sites : std::span{named, 1};
}

using SiteRoute = WebResponse (*)(const WebSite& site, const RequestTarget& target, Time now);

/// What can be read of one site.
constexpr std::pair<std::string_view, SiteRoute> kSiteRoutes[] = {
    {"/api/v1/areas", answer_areas},         {"/api/v1/sensors", answer_sensors},
    {"/api/v1/alerts", answer_alerts},       {kRoomsPath, answer_rooms},
    {"/api/v1/rooms.toml", answer_rooms},    {"/api/v1/history", answer_history},
    {"/api/v1/history.csv", answer_history}, {"/api/v1/usual", answer_usual},
    {"/api/v1/week", answer_week},           {"/api/v1/usage", answer_usage},
    {"/api/v1/usage.csv", answer_usage},     {"/api/v1/report", answer_report},
    {"/api/v1/report.csv", answer_report}};

}  // namespace

Routes::Routes(std::vector<WebSite> sites, std::function<ServiceStatus()> status, Clock clock)
    : sites_(std::move(sites)),
      status_(std::move(status)),
      clock_(std::move(clock)),
      secrets_(sites_),
      public_(sites_) {}

void Routes::allow_hosts(const std::vector<std::string>& names) {
  allowed_hosts_.insert(allowed_hosts_.end(), names.begin(), names.end());
}

WebResponse Routes::answer(const WebRequest& request) {
  return response_of([&] {
    check_host(request.host, allowed_hosts_);
    const RequestTarget target{request.target};
    if (request.method == "GET") {
      if (auto asset = find_asset(target)) return std::move(*asset);
    }
    if (target.path() == PublicRoutes::kPath) return public_.answer(request.method, target, clock_());
    return answer_within_rights(request, target);
  });
}

WebResponse Routes::answer_within_rights(const WebRequest& request, const RequestTarget& target) {
  const bool for_counting = HeadCountRoutes::serves(target.path());
  const bool for_token = request.method == "GET" && target.path() == "/api/v1/token";
  const bool for_upkeep = UpkeepRoutes::serves(request, target);
  const bool for_rooms = request.method != "GET" && target.path() == kRoomsPath;
  const std::span<const WebSite> asked = sites_asked_for(sites_, target);
  Rights rights = rights_of_address(sites_, request);
  const auto reads = [&rights](const WebSite& site) { return rights.reads(site); };
  // A token that is not needed is not looked at, so an outdated one neither fails nor counts as a guess.
  if (for_counting || for_token || for_upkeep || for_rooms || !std::ranges::all_of(asked, reads))
    secrets_.add_rights(request, clock_(), rights);

  if (for_token && rights.token_sites.empty()) return denial(asked, request, rights);
  if (for_token) return json_response({{"v", 1}, {"sites", json::value_from(rights.token_sites)}});
  const bool by_key = for_counting && std::ranges::any_of(asked, [&rights](const WebSite& site) {
                        return rights.has_key(site);
                      });
  const bool for_anyone = request.method == "GET" && target.path() == "/healthz";
  if (!for_anyone && !by_key && std::ranges::none_of(asked, reads)) return denial(asked, request, rights);

  if (for_counting)
    return head_counts_.answer(chosen_site(sites_, target), request, target, rights, clock_());
  if (for_upkeep) return upkeep_.answer(chosen_site(sites_, target), request, target, rights, clock_());
  if (for_rooms) return change_rooms(chosen_site(sites_, target), request, target, rights);
  if (request.method != "GET") {
    throw WebError(405, "this path is read-only", "Use GET or HEAD", {{"Allow", "GET, HEAD"}});
  }
  std::vector<WebSite> readable;
  std::ranges::copy_if(asked, std::back_inserter(readable), reads);
  return dispatch(target, readable);
}

WebResponse Routes::dispatch(const RequestTarget& target, std::span<const WebSite> readable) const {
  const std::string& path = target.path();
  if (path == "/healthz") return health(readable);
  if (path == "/metrics") {
    return {.content_type = "text/plain; version=0.0.4; charset=utf-8",
            .body = format_metrics(readable, status_of(readable), counters_, clock_())};
  }
  if (path == "/api/v1/status")
    return json_response(status_json(site_names(readable), status_of(readable).checks, clock_()));
  if (path == "/api/v1/openapi.json") return api_description();
  for (const auto& [its_path, route] : kSiteRoutes) {
    if (its_path == path) return route(chosen_site(sites_, target), target, clock_());
  }
  throw WebError(404, "there is no such path",
                 "Use /, /healthz, /metrics, or a path that /api/v1/openapi.json lists");
}

WebResponse Routes::health(std::span<const WebSite> readable) const {
  const std::vector<Check> checks = status_().checks;
  const unsigned status = all_pass(checks) ? 200 : 503;
  if (readable.size() < sites_.size()) return {.status = status, .content_type = "text/plain"};
  return json_response(status_json(site_names(sites_), checks, clock_()), status);
}

ServiceStatus Routes::status_of(std::span<const WebSite> readable) const {
  ServiceStatus status = status_();
  if (readable.size() == sites_.size()) return status;
  const std::vector<std::string> names = site_names(readable);
  const auto is_hidden = [&names](const auto& item) {
    return !item.site.empty() && std::ranges::find(names, item.site) == names.end();
  };
  std::erase_if(status.checks, is_hidden);
  std::erase_if(status.metrics, is_hidden);
  return status;
}

}  // namespace ratecount::outputs
