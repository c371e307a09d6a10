#pragma once

#include <span>
#include <vector>

#include "processor/tools/evaluation/heard_burst.hpp"

namespace ratecount::tools {

/// The methods that the paper compares itself with. They keep every burst, so they suit only files.
class Rivals {
 public:
  /// Takes an area's bursts in order of their start, and keeps those more likely inside than not.
  void add(const Burst& burst);
  /// Links the bursts into devices, once all are added.
  void learn();
  /// False before learn(), and if too few addresses repeat to learn from.
  bool has_learned() const { return !silences_.empty(); }

  /// MAC counting: the distinct addresses in the window.
  double addresses(Time end, Duration window) const;
  /// Random addresses of one kind are one device, and every other address is one.
  double kinds(Time end, Duration window) const;
  /// Learned association: the mean number of devices in the window, where each is present from its first
  /// burst to its last. That last burst may come after the window.
  double linked_devices(Time end, Duration window) const;

 private:
  /// From one burst of a device to its next.
  struct Silence {
    Time from;
    Time to;
  };

  std::span<const HeardBurst> heard_in(Time end, Duration window) const;

  std::vector<HeardBurst> heard_;
  std::vector<Silence> silences_;  ///< In order of `to`.
};

}  // namespace ratecount::tools
