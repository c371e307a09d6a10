#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <vector>

#include "processor/counting/burst.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// A silence that ends an address's presence. It lets a device that scans hourly be missed once.
inline constexpr Duration kPresenceGap = std::chrono::minutes{150};

/// Finds an area's fixed devices again after the rotation of pseudonyms. One that is not heard during the
/// overlap, because it scans rarely or the power is off, is known only by its kind and its signal.
class FixedDevices {
 public:
  /// Call it before each burst, and now and then while there is none.
  void pass(Time time, Duration rotate_at);
  /// Takes every burst, and says whether it is from a fixed device. `fixed` is what its pseudonym shows.
  bool recognise(const Burst& burst, bool fixed);

 private:
  struct Device {
    std::uint64_t model = 0;
    bool local = false;
    std::optional<float> signal;
    Time last;
    Duration pause{};  ///< Its longest silence of late.

    /// After this much listening without a word from it, it is gone or switched off.
    Duration patience() const { return 3 * pause + std::chrono::minutes{20}; }
  };

  friend struct Stored<FixedDevices>;
  friend struct Stored<Device>;

  /// Stops seeking the device that is most like the burst's sender. False if none is like it.
  bool take_sought(const Burst& burst);

  Time day_start_;
  std::map<std::uint64_t, Device> heard_today_;  ///< By pseudonym.
  std::vector<Device> sought_;
  Duration sought_for_{};  ///< Without the time in which nothing was heard.
  Time last_burst_;
};

}  // namespace ratecount::counting
