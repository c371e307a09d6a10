#pragma once

#include <vector>

#include "processor/counting/site.hpp"
#include "processor/tools/simulation/simulator.hpp"
#include "sniffer/batching/replay_batcher.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {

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
