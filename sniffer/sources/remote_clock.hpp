#pragma once

#include "schemas/time.hpp"

namespace ratecount::sniffer {

/// Carries the times of a stream over from its sender's clock to ours. It keeps their spacing, although
/// frames arrive in clumps, and starts afresh when either clock steps or drifts.
class RemoteClock {
 public:
  explicit RemoteClock(Duration longest_delay) : longest_delay_(longest_delay) {}

  /// The local time, which lies between `arrival` minus the longest delay and `arrival`.
  Time to_local(Time remote, Time arrival) {
    const Duration delay = arrival - (remote + offset_);
    if (delay < Duration::zero() || delay > longest_delay_) offset_ += delay;
    return remote + offset_;
  }

 private:
  Duration longest_delay_;
  Duration offset_{};
};

}  // namespace ratecount::sniffer
