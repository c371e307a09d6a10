#pragma once

#include <cstdint>
#include <map>

#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// Notices when sensors no longer listen on the channels that they were calibrated on.
class ChannelWatch {
 public:
  /// `calibrated` holds the share of bursts per frequency; while it is empty nothing is watched.
  void observe(std::uint16_t mhz, const std::map<std::uint16_t, double>& calibrated);
  /// Whether most bursts in the last complete sample were on other channels.
  bool moved() const { return moved_; }

 private:
  friend struct Stored<ChannelWatch>;

  std::map<std::uint16_t, int> sample_;
  int size_ = 0;
  bool moved_ = false;
};

}  // namespace ratecount::counting
