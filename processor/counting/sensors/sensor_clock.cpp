#include "processor/counting/sensors/sensor_clock.hpp"

namespace ratecount::counting {

std::optional<SensorClock::Correction> SensorClock::correction(const Batch& batch, Span reached) {
  if (!batch.sent) return Correction{};
  follow_step(batch);
  const Duration expected = offset_;
  if (!measure(batch, reached)) return std::nullopt;
  return Correction{offset_, offset_ - expected};
}

bool SensorClock::measure(const Batch& batch, Span reached) {
  const auto fits = [&](Duration offset, Duration tolerance) {
    return *batch.sent + offset >= reached.start - tolerance &&
           *batch.sent + offset <= reached.end + tolerance;
  };

  if (reached.length() > std::chrono::seconds{10}) {  // It waited in a queue, so it measures nothing.
    if (fits(offset_, kTolerance) || (trusted_ && *batch.sent + offset_ < reached.start)) return true;
    if (!fits({}, kTolerance)) return false;
    offset_ = {};
    return true;
  }

  if (fits({}, kTolerance / 2)) {
    offset_ = {};
  } else if (!fits(offset_, kTolerance)) {
    if (blames_network(batch, reached)) return true;
    offset_ = reached.end - *batch.sent;
  }
  trusted_ = true;
  slow_since_.reset();
  return true;
}

void SensorClock::follow_step(const Batch& batch) {
  if (batch.session != session_) {
    session_ = batch.session;
    boot_time_.reset();
    trusted_ = false;
  }
  if (!batch.uptime) return;
  const Time boot_time = *batch.sent - *batch.uptime;
  const Duration step = boot_time - boot_time_.value_or(boot_time);
  boot_time_ = boot_time;
  if (std::chrono::abs(step) <= kTolerance / 2) return;
  offset_ -= step;
  if (std::chrono::abs(offset_) <= kTolerance) offset_ = {};
}

bool SensorClock::blames_network(const Batch& batch, Span reached) {
  if (!trusted_ || !batch.uptime || *batch.sent + offset_ > reached.end) return false;
  if (!slow_since_) slow_since_ = reached.end;
  return reached.end - *slow_since_ < std::chrono::minutes{1};
}

}  // namespace ratecount::counting
