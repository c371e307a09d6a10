#pragma once

#include <chrono>
#include <map>
#include <string>

#include "processor/service/status_list.hpp"
#include "schemas/time.hpp"

namespace ratecount::service {

/// Makes a check of the counters that stand for lost data. A loss is over in a moment, so it is reported for
/// a while after its counter was seen to rise.
class RecentLosses {
 public:
  static constexpr std::chrono::hours kReportedFor{1};

  /// Adds the check "losses". The list must hold the site's counters by now.
  void add_status(const StatusList& list, Time now);

 private:
  struct Rise {
    double total = 0;
    Time seen;
  };

  std::map<std::string, Rise> latest_;  ///< By the counter's name.
};

}  // namespace ratecount::service
