#pragma once

#include <map>
#include <string>

#include "processor/outputs/web/rights.hpp"

namespace ratecount::outputs {

/// GET /api/v1/alerts
WebResponse answer_alerts(const WebSite& site, const RequestTarget& target, Time now);

/// The requests that need the admin token: retiring a sensor, and sending a test alert.
class UpkeepRoutes {
 public:
  static bool serves(const WebRequest& request, const RequestTarget& target);

  /// Throws UserError.
  WebResponse answer(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                     const Rights& rights, Time now);

 private:
  WebResponse send_test(const WebSite& site, const RequestTarget& target, Time now);

  std::map<std::string, Time> tested_;  ///< By site.
};

}  // namespace ratecount::outputs
