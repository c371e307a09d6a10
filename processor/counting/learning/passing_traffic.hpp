#pragma once

#include "processor/counting/burst.hpp"

namespace ratecount::counting {

/// Detects whether most devices pass by, from the share of manufacturers' addresses that are still heard 90
/// seconds after they arrived. Random addresses cannot show this, since most are used only once.
struct PassingTraffic {
  static constexpr Duration kStay = std::chrono::seconds{90};

  double arrived = 0;
  double stayed = 0;

  void observe(const Burst& burst) {
    if (burst.local) return;
    if (burst.present_for == Duration::zero()) ++arrived;
    if (burst.gap && burst.present_for >= kStay && burst.present_for - *burst.gap < kStay) ++stayed;
  }

  /// Adds later observations, and lets the earlier ones fade.
  void add(const PassingTraffic& later) {
    constexpr double kMemory = 1000;  // Addresses.
    arrived += later.arrived;
    stayed += later.stayed;
    if (arrived <= kMemory) return;
    stayed *= kMemory / arrived;
    arrived = kMemory;
  }

  /// On a bus 2 to 4% stayed, and in rooms 18% or more.
  bool dominates() const { return arrived >= 100 && stayed < 0.08 * arrived; }
};

}  // namespace ratecount::counting
