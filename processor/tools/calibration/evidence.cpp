#include "processor/tools/calibration/evidence.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace ratecount::tools {
namespace {

/// A series gives one observation for each quarter of an hour with people, the mean of the windows that end
/// in it. A day's empty windows all hear the same neighbours, so together they give only one.
std::vector<counting::Observation> observe_series(const std::vector<Sample>& samples) {
  std::map<std::pair<Time, bool>, std::vector<const Sample*>> spans;
  for (const Sample& sample : samples) {
    const Duration length = sample.empty() ? Duration{std::chrono::days{1}} : 2 * counting::kHeadCountReach;
    spans[{floor_to(sample.time, length), sample.empty()}].push_back(&sample);
  }
  std::vector<counting::Observation> observations;
  for (const auto& [span, windows] : spans) {
    counting::Observation& mean =
        observations.emplace_back(counting::Observation{.time = windows.front()->time});
    mean.length = windows.back()->time - mean.time;
    const auto size = static_cast<float>(windows.size());
    for (const Sample* window : windows) {
      mean.people += window->truth / size;
      for (std::size_t rung = 0; rung < kRungs; ++rung)
        mean.devices[rung] += window->ladder.value().devices[rung] / size;
    }
  }
  return observations;
}

Evidence gather_evidence(const Trial& trial, AreaSettings area, const Trial::BurstObserver& observer = {}) {
  area.learn = true;
  area.calibration = {};
  const Trial::Run run = trial.run(area, observer);
  Evidence evidence{.samples = run.samples, .own = run.own};
  std::vector<Sample> of_series = evidence.samples;
  std::erase_if(of_series, [](const Sample& sample) { return sample.spot; });
  evidence.observations = observe_series(of_series);
  for (const HeadCount& spot : trial.truth().spots) {
    if (!spot.people) continue;
    if (const std::optional<counting::LadderLog::Mean> mean = run.ladders.around(spot.time)) {
      evidence.observations.push_back({spot.time, *spot.people, mean->devices, mean->sides});
    } else {
      evidence.unheard.push_back(spot);
    }
  }
  std::ranges::stable_sort(evidence.observations, {}, &counting::Observation::time);
  return evidence;
}

/// Takes one rung from a run at that limit. The same windows are whole in every run.
void copy_rung(const Evidence& from, std::size_t rung, Evidence& to) {
  for (std::size_t index = 0; index < std::min(from.samples.size(), to.samples.size()); ++index) {
    const counting::WindowLadder& source = from.samples[index].ladder.value();
    counting::WindowLadder& target = to.samples[index].ladder.value();
    target.devices[rung] = source.devices[rung];
    target.devices_sd[rung] = source.devices_sd[rung];
  }
  for (std::size_t index = 0; index < std::min(from.observations.size(), to.observations.size()); ++index)
    to.observations[index].devices[rung] = from.observations[index].devices[rung];
}

}  // namespace

Evidence evidence_within_boundary(const Trial& trial, const Trial::BurstObserver& observer) {
  AreaSettings area = trial.area();
  area.boundary.unlimited = !area.boundary.min_signal;
  return gather_evidence(trial, area, observer);
}

Evidence evidence_at_every_limit(const Trial& trial) {
  AreaSettings area = trial.area();
  area.boundary.min_signal.reset();
  area.boundary.unlimited = false;
  area.learn = true;
  if (area.has_ladder()) return gather_evidence(trial, area);

  // The engine keeps no ladder for `paper` or within a geofence, so each limit takes a run.
  area.target_error.reset();
  Evidence evidence = gather_evidence(trial, area);
  for (counting::Observation& observation : evidence.observations) observation.sides.reset();
  for (std::size_t rung = 1; rung < kRungs; ++rung) {
    area.boundary.min_signal = limit_of_rung(rung);
    copy_rung(gather_evidence(trial, area), rung, evidence);
  }
  return evidence;
}

std::vector<Sample> at_rung(std::vector<Sample> samples, std::size_t rung) {
  for (Sample& sample : samples) {
    sample.count.devices = sample.ladder.value().devices[rung];
    sample.count.devices_sd = sample.ladder.value().devices_sd[rung];
  }
  return samples;
}

}  // namespace ratecount::tools
