#include "processor/tools/simulation/truth.hpp"

#include <algorithm>
#include <map>

#include "processor/tools/simulation/crowd.hpp"

namespace ratecount::tools {
namespace {

/// Calls `use` with each occupant's visit, cut to [from, to).
template <class Use>
void for_each_stay(const Scenario& scenario, Time from, Time to, Use use) {
  for (int number = 0; number < scenario.people; ++number) {
    const Spot spot(scenario, VisitorRole::occupant, number);
    for (auto visit = spot.visit_after(from, to); visit; visit = spot.visit_after(visit->departure, to)) {
      use(std::max(visit->arrival, from), std::min(visit->departure, to), visit->devices);
    }
  }
}

}  // namespace

void for_each_true_count(const Scenario& scenario,
                         const std::function<void(Time, const TrueCount&)>& report) {
  constexpr Duration kStretch = std::chrono::hours{6};  // Bounds the memory.
  std::optional<TrueCount> reported;
  for (Time from = scenario.start; from < scenario.end(); from += kStretch) {
    const Time to = std::min(from + kStretch, scenario.end());
    std::map<Time, TrueCount> changes{{from, {}}};
    for_each_stay(scenario, from, to, [&](Time arrival, Time departure, int devices) {
      changes[arrival].people += 1;
      changes[arrival].devices += devices;
      changes[departure].people -= 1;
      changes[departure].devices -= devices;
    });
    changes.erase(to);
    TrueCount count;
    for (const auto& [time, change] : changes) {
      count = {count.people + change.people, count.devices + change.devices};
      if (count != reported) report(time, count);
      reported = count;
    }
  }
}

TrueCount mean_true_count(const Scenario& scenario, Time from, Time to) {
  TrueCount mean;
  for_each_stay(scenario, from, to, [&](Time arrival, Time departure, int devices) {
    const double share = to_seconds(departure - arrival) / to_seconds(to - from);
    mean = {mean.people + share, mean.devices + share * devices};
  });
  return mean;
}

}  // namespace ratecount::tools
