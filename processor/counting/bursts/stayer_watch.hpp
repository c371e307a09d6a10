#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <vector>

#include "processor/counting/burst.hpp"
#include "processor/counting/stored/stored.hpp"

namespace ratecount::counting {

/// How loudly a device that stayed was heard. It holds no pseudonym.
struct Vote {
  Time time;
  float signal = 0;  ///< The mean of its bursts, in dBm.

  auto operator<=>(const Vote&) const = default;
};

/// Finds the stayers among an area's addresses: those that are heard for five minutes or more. Each casts one
/// vote in a presence, when it falls silent or after half an hour.
class StayerWatch {
 public:
  /// Takes bursts in order of time. They must have a signal.
  void observe(const Burst& burst);
  /// Ends the stays that are over, and deletes pseudonyms. Every burst before `time` must have been observed.
  void pass(Time time);
  /// Ends all stays, at the end of a file.
  void finish();
  /// The votes that were cast by `time`, in order. They do not depend on how often pass() was called.
  std::vector<Vote> take_votes(Time time);

 private:
  struct Stay {
    Time first;
    Time last;
    float signals = 0;  ///< Their sum.
    std::uint32_t bursts = 0;
    bool voted = false;
  };

  friend struct Stored<StayerWatch>;
  friend struct Stored<Stay>;

  void vote(Stay& stay, Time time);

  boost::unordered_flat_map<std::uint64_t, Stay> stays_;  ///< By pseudonym.
  std::vector<Vote> votes_;
  Time passed_;
};

}  // namespace ratecount::counting
