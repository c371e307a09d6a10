#include "processor/tools/evaluation/rivals.hpp"

#include <algorithm>
#include <unordered_set>

#include "processor/tools/evaluation/association.hpp"

namespace ratecount::tools {

void Rivals::add(const Burst& burst) {
  if (burst.inside >= 0.5) heard_.push_back(HeardBurst::of(burst));
}

void Rivals::learn() {
  const std::vector<HeardBurst> scans = join_scans(heard_);
  silences_.clear();
  for (const BurstPair& link : associate(scans))
    silences_.push_back({scans[link.earlier].start, scans[link.later].start});
}

double Rivals::addresses(Time end, Duration window) const {
  std::unordered_set<std::uint64_t> keys;
  for (const HeardBurst& burst : heard_in(end, window)) keys.insert(burst.id);
  return static_cast<double>(keys.size());
}

double Rivals::kinds(Time end, Duration window) const {
  std::unordered_set<std::uint64_t> keys;
  for (const HeardBurst& burst : heard_in(end, window))
    keys.insert(burst.local && burst.kind != 0 ? burst.kind : burst.id);
  return static_cast<double>(keys.size());
}

double Rivals::linked_devices(Time end, Duration window) const {
  const Time start = end - window;
  Duration present{};
  auto silence = std::ranges::lower_bound(silences_, start, {}, &Silence::to);
  for (; silence != silences_.end() && silence->to < end + kLongestLink; ++silence)
    present += std::min(silence->to, end) - std::clamp(silence->from, start, end);
  return to_seconds(present) / to_seconds(window);
}

std::span<const HeardBurst> Rivals::heard_in(Time end, Duration window) const {
  return {std::ranges::lower_bound(heard_, end - window, {}, &HeardBurst::start),
          std::ranges::lower_bound(heard_, end, {}, &HeardBurst::start)};
}

}  // namespace ratecount::tools
