#include "processor/tools/simulation/truth.hpp"

#include <algorithm>
#include <map>

#include "processor/tools/simulation/crowd.hpp"

namespace ratecount::tools {
namespace {

/// How the count changes at each moment of [from, to). Those who are there at `from` arrive then.
std::map<Time, TrueCount> changes_between(const Scenario& scenario, Time from, Time to) {
  std::map<Time, TrueCount> changes{{from, {}}};
  for (int number = 0; number < scenario.people; ++number) {
    const Spot spot(scenario, VisitorRole::occupant, number);
    for (auto visit = spot.visit_after(from, to); visit; visit = spot.visit_after(visit->departure, to)) {
      changes[std::max(visit->arrival, from)] += {1, 1.0 * visit->devices};
      if (visit->departure < to) changes[visit->departure] += {-1, -1.0 * visit->devices};
    }
  }
  return changes;
}

}  // namespace

void for_each_true_count(const Scenario& scenario,
                         const std::function<void(Time, const TrueCount&)>& report) {
  constexpr Duration kStretch = std::chrono::hours{6};  // Bounds the memory.
  std::optional<TrueCount> reported;
  for (Time from = scenario.start; from < scenario.end(); from += kStretch) {
    TrueCount count;
    for (const auto& [time, change] :
         changes_between(scenario, from, std::min(from + kStretch, scenario.end()))) {
      count += change;
      if (count != reported) report(time, count);
      reported = count;
    }
  }
}

}  // namespace ratecount::tools
