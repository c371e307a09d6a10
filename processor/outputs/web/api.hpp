#pragma once

#include <string>
#include <vector>

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/service_status.hpp"
#include "processor/outputs/web/web_site.hpp"

// The JSON API for the present. openapi.json describes its keys.

namespace ratecount::outputs {

/// The body of /api/v1/status and /healthz.
json::object status_json(const std::vector<std::string>& sites, const std::vector<Check>& checks, Time now);

/// /api/v1/areas. Like the next one, it throws UserError for a bad query.
WebResponse answer_areas(const WebSite& site, const RequestTarget& target, Time now);
/// /api/v1/sensors
WebResponse answer_sensors(const WebSite& site, const RequestTarget& target, Time now);

}  // namespace ratecount::outputs
