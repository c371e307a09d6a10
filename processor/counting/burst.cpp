#include "processor/counting/burst.hpp"

#include <algorithm>

namespace ratecount {

void Signals::add(SensorIndex sensor, std::int8_t dbm) {
  const auto rank = [](const Entry& entry) { return entry.dbm == kUnknownSignal ? -1000 : int{entry.dbm}; };
  const Entry heard{sensor, dbm};
  const std::span used(entries_.data(), size_);
  auto position = std::ranges::find(used, sensor, &Entry::sensor);
  if (position == used.end()) {
    if (size_ < entries_.size()) {
      entries_[size_++] = heard;
      return;
    }
    position = std::ranges::min_element(used, {}, rank);
  }
  if (rank(heard) > rank(*position)) *position = heard;
}

}  // namespace ratecount
