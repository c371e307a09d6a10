#include "processor/outputs/web/web_site.hpp"

#include <algorithm>

#include "common/time_text.hpp"
#include "processor/outputs/web/http.hpp"

namespace ratecount::outputs {

const WebSite& chosen_site(const std::vector<WebSite>& sites, const RequestTarget& target) {
  const auto name = target.text("site");
  if (!name && sites.size() == 1) return sites.front();
  if (!name) throw UserError("this service has several sites", "Add site=NAME; /api/v1/status lists them");
  for (const WebSite& site : sites) {
    if (site.name() == *name) return site;
  }
  throw WebError(404, "there is no site of that name", "See /api/v1/status for the sites");
}

std::vector<const ShownPlace*> chosen_places(const LatestResults& latest, const RequestTarget& target) {
  std::vector<const ShownPlace*> places;
  for (const std::string& name : target.all("area")) {
    const ShownPlace* place = latest.find(name);
    if (place == nullptr) {
      throw WebError(404, "there is no area or group of that name", "See /api/v1/areas for the names");
    }
    if (std::ranges::find(places, place) == places.end()) places.push_back(place);
  }
  if (places.empty()) {
    for (const ShownPlace& place : latest.places()) places.push_back(&place);
  }
  return places;
}

json::object zoned_head(const LatestResults& latest, Time now) {
  return site_json(latest.site(), {{"now", format_time(now)}, {"timezone", latest.timezone().name()}});
}

json::object page_head(const LatestResults& latest, Time now) {
  // The offset is for a browser that does not know the zone by its name.
  const Duration offset = latest.timezone().local(now).time_since_epoch() - now.time_since_epoch();
  return joined(zoned_head(latest, now),
                {{"utc_offset", std::chrono::round<std::chrono::seconds>(offset).count()},
                 {"notice", text_or_null(latest.notice())}});
}

}  // namespace ratecount::outputs
