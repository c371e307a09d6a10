#pragma once

#include <functional>

#include "processor/tools/simulation/scenario.hpp"

namespace ratecount::tools {

/// The people in the room and the devices that they carry. Passers-by and fixed devices are not among them.
struct TrueCount {
  double people = 0;
  double devices = 0;

  TrueCount& operator+=(const TrueCount& other) {
    people += other.people;
    devices += other.devices;
    return *this;
  }
  bool operator==(const TrueCount&) const = default;
};

/// Reports the count at the scenario's start and at each change before its end, in order.
void for_each_true_count(const Scenario& scenario, const std::function<void(Time, const TrueCount&)>& report);

}  // namespace ratecount::tools
