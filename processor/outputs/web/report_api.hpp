#pragma once

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/target.hpp"
#include "processor/outputs/web/web_site.hpp"

// The routes of the usage report, which openapi.json describes. Each throws UserError for a bad query.

namespace ratecount::outputs {

/// /api/v1/usage and /api/v1/usage.csv, with a row for each place and day.
WebResponse answer_usage(const WebSite& site, const RequestTarget& target, Time now);
/// /api/v1/report and /api/v1/report.csv, with each place's whole span, ranked and compared.
WebResponse answer_report(const WebSite& site, const RequestTarget& target, Time now);

}  // namespace ratecount::outputs
