#pragma once

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/target.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount::outputs {

/// /api/v1/history and history.csv: rows by place, then by time. Throws UserError.
WebResponse answer_history(const WebSite& site, const RequestTarget& target, Time now);

}  // namespace ratecount::outputs
