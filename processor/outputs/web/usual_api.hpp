#pragma once

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/target.hpp"
#include "processor/outputs/web/web_site.hpp"

// The routes of the usual week, which openapi.json describes. Each throws UserError for a bad query.
// Answers about many places are written in pieces, and results may arrive between two pieces.

namespace ratecount::outputs {

/// /api/v1/usual
WebResponse answer_usual(const WebSite& site, const RequestTarget& target, Time now);
/// /api/v1/week
WebResponse answer_week(const WebSite& site, const RequestTarget& target, Time now);

}  // namespace ratecount::outputs
