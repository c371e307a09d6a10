#pragma once

#include <cstdint>
#include <deque>
#include <optional>

#include "processor/counting/burst.hpp"
#include "processor/counting/bursts/address_table.hpp"
#include "processor/counting/bursts/boundary.hpp"
#include "processor/counting/bursts/fixed_devices.hpp"
#include "processor/counting/settings.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// How long after its first frame a burst is certain to be complete.
constexpr Duration settling_time(const BurstSettings& settings) {
  return settings.span + settings.clock_tolerance;
}

/// Groups an area's records into bursts. Records must come in order of time.
class BurstAssembler {
 public:
  enum class Outcome : std::uint8_t { known_address, new_address, refused };

  /// A new address is refused unless `admit_new` is set and the table has room.
  Outcome add(const Record& record, SensorIndex sensor, bool admit_new, const AreaSettings& settings);

  /// Whether the oldest open burst started before `time`.
  bool has_burst_before(Time time) const { return !open_.empty() && open_.front().burst.start < time; }
  /// Completes the oldest open burst.
  Burst take(const Boundary& boundary, const AreaSettings& settings, Duration rotate_at);

  /// Deletes, now and then, the pseudonyms that no record from `time` on can need.
  void forget(Time time);
  /// The same for those of fixed devices, once every burst before `time` has been taken.
  void forget_fixed(Time time, Duration rotate_at) { fixed_.pass(time, rotate_at); }

 private:
  friend struct Stored<BurstAssembler>;

  struct Open {
    Burst burst;
    SensorIndex opener = 0;
    std::uint64_t previous_id = 0;
  };

  Open* find_open(const Sighting& sighting);
  void open(const Record& record, SensorIndex sensor, const std::optional<Sighting>& before,
            const AreaSettings& settings);
  void note_inside(const Open& done, const AreaSettings& settings);
  /// Gives a fixed device that has lost its pseudonym the presence that it had.
  void restore_presence(Open& done, const AreaSettings& settings);

  AddressTable addresses_;
  FixedDevices fixed_;
  std::deque<Open> open_;
  std::uint32_t first_number_ = 0;  ///< Of open_.front(). Wraps around.
  Time next_sweep_ = Time::min();
};

}  // namespace ratecount::counting
