#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/history/archive.hpp"
#include "processor/outputs/web/head_count_store.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/outputs/web/network/ip_network.hpp"
#include "processor/outputs/web/site_upkeep.hpp"
#include "processor/outputs/web/target.hpp"

namespace ratecount::outputs {

class RoomStore;

/// One site as the routes see it. What it points to must outlive the routes and their responses.
struct WebSite {
  const LatestResults* latest = nullptr;
  std::function<std::vector<SensorHealth>()> sensors;
  HeadCountStore* head_counts = nullptr;  ///< Needed for the paths of head counts.
  std::string token;                      ///< Empty if HTTP is read-only.
  std::vector<IpNetwork> open_to = loopback_networks();
  std::vector<IpNetwork> trusted_proxies;
  history::Archive* archive = nullptr;  ///< Needed for the history and the reports.
  SiteUpkeep* upkeep = nullptr;         ///< Needed with an admin token.
  std::string admin_token;              ///< Empty if nobody may look after the site.
  RoomStore* rooms = nullptr;           ///< Needed for the paths of rooms.

  const std::string& name() const { return latest->site(); }
  bool broker_away() const { return upkeep != nullptr && upkeep->broker_away(); }

  std::optional<LearningSummary> learning(const ShownPlace& place) const {
    return head_counts != nullptr ? head_counts->learning(place.name) : std::nullopt;
  }
};

/// The site that the query's `site` names, or the only one. Throws UserError.
const WebSite& chosen_site(const std::vector<WebSite>& sites, const RequestTarget& target);

/// The areas and groups that the query's `area` names, or else all. Throws UserError.
std::vector<const ShownPlace*> chosen_places(const LatestResults& latest, const RequestTarget& target);

/// How an answer with local dates begins: the version, the site, the time and the time zone.
json::object zoned_head(const LatestResults& latest, Time now);
/// The same, with what a page needs to show the site's clock and its notice.
json::object page_head(const LatestResults& latest, Time now);

}  // namespace ratecount::outputs
