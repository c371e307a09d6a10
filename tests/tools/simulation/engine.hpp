#pragma once

#include <algorithm>
#include <vector>

#include "processor/counting/site.hpp"
#include "processor/tools/simulation/crowd.hpp"
#include "processor/tools/simulation/simulator.hpp"
#include "processor/tools/simulation/truth.hpp"
#include "sniffer/batching/replay_batcher.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {

/// The time-averaged count over [from, to), which must not be empty.
inline TrueCount mean_true_count(const Scenario& scenario, Time from, Time to) {
  TrueCount mean;
  for (int number = 0; number < scenario.people; ++number) {
    const Spot spot(scenario, VisitorRole::occupant, number);
    for (auto visit = spot.visit_after(from, to); visit; visit = spot.visit_after(visit->departure, to)) {
      const Duration stay = std::min(visit->departure, to) - std::max(visit->arrival, from);
      const double share = to_seconds(stay) / to_seconds(to - from);
      mean += {share, share * visit->devices};
    }
  }
  return mean;
}

struct EngineRun {
  std::vector<Result> results;
  std::vector<Burst> bursts;
};

/// Counts a scenario in one area, through the sniffer's pseudonyms and batches and the real engine.
inline EngineRun run_engine(const Scenario& scenario, AreaSettings area) {
  for (const SimulatedSensor& sensor : scenario.sensors) area.sensors.push_back(sensor.name);
  Site site({.areas = {area}});
  EngineRun run;
  site.observe_bursts([&](const std::string&, const Burst& burst) { run.bursts.push_back(burst); });
  std::vector<ReplayBatcher> batchers;
  batchers.reserve(area.sensors.size());
  for (const std::string& sensor : area.sensors) {
    batchers.emplace_back([&site, sensor](Batch&& batch) { site.receive(sensor, std::move(batch)); });
  }
  Pseudonymiser pseudonymiser(SiteKey::random());
  Simulator simulator(scenario);
  while (auto frame = simulator.next()) {
    if (area.estimator == EstimatorName::paper) frame->probe.elements = {};  // Unused, and slow to digest.
    batchers[frame->sensor].add(*pseudonymiser.record(frame->probe));
  }
  for (ReplayBatcher& batcher : batchers) batcher.finish();
  run.results = site.take_results();
  return run;
}

}  // namespace ratecount
