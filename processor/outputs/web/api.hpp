#pragma once

#include <span>
#include <string>
#include <vector>

#include "processor/counting/health.hpp"
#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/latest_results.hpp"
#include "processor/outputs/web/service_status.hpp"
#include "processor/outputs/web/web_site.hpp"

// The bodies of the JSON API for the present. openapi.json describes their keys.

namespace ratecount::outputs {

using ShownPlaces = std::vector<const ShownPlace*>;

std::string status_json(std::span<const std::string> sites, std::span<const Check> checks, Time now);
std::string areas_json(const WebSite& site, const ShownPlaces& places, Time now);
std::string sensors_json(const WebSite& site, std::span<const SensorHealth> sensors, Time now);

}  // namespace ratecount::outputs
