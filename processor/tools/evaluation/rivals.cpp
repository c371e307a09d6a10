#include "processor/tools/evaluation/rivals.hpp"

#include <algorithm>
#include <unordered_set>

namespace ratecount::tools {

void Rivals::add(const Burst& burst) {
  if (burst.inside < 0.5) return;
  heard_.push_back({burst.start, burst.id, burst.local && burst.kind != 0 ? burst.kind : burst.id});
}

double Rivals::addresses(Time end, Duration window) const { return distinct(end, window, &Heard::address); }

double Rivals::associated(Time end, Duration window) const { return distinct(end, window, &Heard::device); }

double Rivals::distinct(Time end, Duration window, std::uint64_t Heard::* key) const {
  std::unordered_set<std::uint64_t> keys;
  auto heard = std::ranges::lower_bound(heard_, end - window, {}, &Heard::start);
  for (; heard != heard_.end() && heard->start < end; ++heard) keys.insert((*heard).*key);
  return static_cast<double>(keys.size());
}

}  // namespace ratecount::tools
