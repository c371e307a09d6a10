#pragma once

#include <algorithm>
#include <cstdint>
#include <map>

#include "processor/counting/burst.hpp"

namespace ratecount::tools {

/// The frequencies on which the area's sensors heard bursts, from inside or not.
class ChannelTally {
 public:
  void add(const Burst& burst) {
    if (burst.mhz != 0) ++days_[floor_to(burst.start, std::chrono::days{1})][burst.mhz];
  }

  /// Each frequency's largest share of a day, so that every setup that was calibrated is recognised.
  std::map<std::uint16_t, double> shares() const {
    constexpr double kTellingBursts = 500;
    double busiest = 0;
    for (const auto& [day, bursts] : days_) busiest = std::max(busiest, total(bursts));
    std::map<std::uint16_t, double> shares;
    for (const auto& [day, bursts] : days_) {
      const double all = total(bursts);
      if (all < std::min(kTellingBursts, busiest)) continue;
      for (const auto& [mhz, count] : bursts) shares[mhz] = std::max(shares[mhz], count / all);
    }
    return shares;
  }

 private:
  using Bursts = std::map<std::uint16_t, double>;

  static double total(const Bursts& bursts) {
    double sum = 0;
    for (const auto& [mhz, count] : bursts) sum += count;
    return sum;
  }

  std::map<Time, Bursts> days_;
};

}  // namespace ratecount::tools
