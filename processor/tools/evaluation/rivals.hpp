#pragma once

#include <cstdint>
#include <vector>

#include "processor/counting/burst.hpp"

namespace ratecount::tools {

/// The methods that the paper compares itself with. They keep every burst, so they suit only files.
class Rivals {
 public:
  /// Takes an area's bursts in order of their start, and keeps those more likely inside than not.
  void add(const Burst& burst);

  /// MAC counting: the distinct addresses in the window.
  double addresses(Time end, Duration window) const;
  /// Association by information elements, which stands in for a learned model: random addresses of
  /// one kind are one device, and every other address is one.
  double associated(Time end, Duration window) const;

 private:
  struct Heard {
    Time start;
    std::uint64_t address = 0;
    std::uint64_t device = 0;
  };

  double distinct(Time end, Duration window, std::uint64_t Heard::* key) const;

  std::vector<Heard> heard_;
};

}  // namespace ratecount::tools
