#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "processor/tools/simulation/crowd.hpp"

namespace ratecount::tools {

/// The radio path from one device to one sensor. The room is 12 by 8 m, with a corridor behind one long wall.
class RadioPath {
 public:
  RadioPath(const Scenario& scenario, const Visit& visit, int device, std::size_t sensor);

  /// The signal in dBm of a frame sent `power` dB above the usual level; absent if the sensor misses it.
  std::optional<std::int8_t> receive(double power);

 private:
  SeededRandom random_;
  double level_ = 0;
  double loss_ = 0;
};

}  // namespace ratecount::tools
