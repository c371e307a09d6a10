#pragma once

#include <cstdint>
#include <optional>

#include "processor/counting/spans.hpp"
#include "processor/counting/stored/stored.hpp"
#include "schemas/batch.hpp"

namespace ratecount::counting {

/// Estimates the error of one sensor's clock by comparing each batch's `sent` time with its arrival.
class SensorClock {
 public:
  /// Smaller errors are not corrected, because grouping frames into bursts tolerates them.
  static constexpr Duration kTolerance = std::chrono::seconds{2};

  struct Correction {
    Duration offset{};  ///< To add to the batch's times.
    /// The change in the offset since the previous batch, apart from a known step of the sensor's clock.
    Duration jump{};
  };

  /// The correction for the batch's times; nothing if their true time cannot be determined. The batch reached
  /// the broker within `reached`, which is short unless it waited there.
  std::optional<Correction> correction(const Batch& batch, Span reached);

  /// How far the clock is ahead.
  Duration skew() const { return -offset_; }

 private:
  friend struct Stored<SensorClock>;

  void follow_step(const Batch& batch);
  /// False if the clock is wrong and cannot be measured now.
  bool measure(const Batch& batch, Span reached);
  /// Whether lateness is still better explained by the network than by the clock.
  bool blames_network(const Batch& batch, Span reached);

  Duration offset_{};
  std::uint64_t session_ = 0;
  std::optional<Time> boot_time_;  ///< sent - uptime, which moves only when the clock steps.
  bool trusted_ = false;           ///< The offset was measured in this session.
  std::optional<Time> slow_since_;
};

}  // namespace ratecount::counting
