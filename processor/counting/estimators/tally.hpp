#pragma once

#include <deque>

#include "processor/counting/stored/stored.hpp"
#include "schemas/time.hpp"

namespace ratecount::counting {

/// The sums over a set of bursts. Over a window of length w, devices = device_seconds / w.
struct Tally {
  double bursts = 0;
  double device_seconds = 0;
  double variance = 0;  ///< Of device_seconds.

  Tally& operator+=(const Tally& other) {
    bursts += other.bursts;
    device_seconds += other.device_seconds;
    variance += other.variance;
    return *this;
  }
  bool operator==(const Tally&) const = default;
};

template <class T>
struct TimeSlot {
  Time start;
  T sum;
};

/// Sums of T in slots of time. Only slots that were added to take memory.
template <class T>
class TimeSlots {
 public:
  /// `time` must not lie in a slot before the last one added to.
  T& at(Time time, Duration width) {
    if (slots_.empty() || time >= slots_.back().start + width) slots_.push_back({floor_to(time, width), {}});
    return slots_.back().sum;
  }
  void add(Time time, Duration width, const T& amount) { at(time, width) += amount; }

  /// The sum of the slots that start at `time` or later.
  T sum_from(Time time) const {
    T total{};
    for (auto slot = slots_.rbegin(); slot != slots_.rend() && slot->start >= time; ++slot)
      total += slot->sum;
    return total;
  }

  void forget_before(Time time) {
    while (!slots_.empty() && slots_.front().start < time) slots_.pop_front();
  }

 private:
  friend struct Stored<TimeSlots>;

  std::deque<TimeSlot<T>> slots_;
};

}  // namespace ratecount::counting
