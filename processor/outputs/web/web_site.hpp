#pragma once

#include <functional>
#include <string>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/outputs/web/target.hpp"

namespace ratecount {

class HeadCountStore;

/// One site as the routes see it. What it points to must outlive the routes and their responses.
struct WebSite {
  const LatestResults* latest = nullptr;
  std::function<std::vector<SensorHealth>()> sensors;
  HeadCountStore* head_counts = nullptr;
  std::string token;  ///< Empty if HTTP is read-only.
};

/// The site that the query's `site` names, or the only one. Throws UserError.
const WebSite& chosen_site(const std::vector<WebSite>& sites, const RequestTarget& target);

/// The areas and groups that the query's `area` names, or else all. Throws UserError.
std::vector<const ShownPlace*> chosen_places(const LatestResults& latest, const RequestTarget& target);

}  // namespace ratecount
