#include "processor/counting/learning/ladder_log.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace ratecount::counting {
namespace {

/// Keeps one device to within 2%, and reaches a million.
constexpr double kRootScale = 64;

std::uint16_t rounded_to_16_bits(double value) {
  return static_cast<std::uint16_t>(std::lround(std::clamp(value, 0.0, 65535.0)));
}

constexpr Duration kSideLength = std::chrono::minutes{5};

/// A sum of roots, so that a busy street does not drown the room.
double bulk_of(const Ladder& devices) {
  return std::transform_reduce(devices.begin(), devices.end(), 0.0, std::plus{},
                               [](float each) { return std::sqrt(each); });
}

/// Whether the devices at some limit differ by more than a steady crowd's would.
bool is_a_step(const Ladder& quiet, const Ladder& busy) {
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    if (busy[rung] > 2 * quiet[rung] && std::sqrt(busy[rung]) - std::sqrt(quiet[rung]) > 1) return true;
  }
  return false;
}

}  // namespace

void LadderLog::add(const WindowLadder& window) {
  if (window.end <= end_) slots_.clear();
  const Span part{std::max(window.part.start, slots_.empty() ? Time{} : end_), window.end};
  end_ = window.end;
  for (Time start = floor_to(part.start, kSlotLength); start < part.end; start += kSlotLength) {
    const Duration inside = std::min(start + kSlotLength, part.end) - std::max(start, part.start);
    add_to_slot(start, to_seconds(inside) / to_seconds(window.part.length()), window);
  }
}

void LadderLog::add_to_slot(Time start, double share, const WindowLadder& window) {
  if (window.part_seconds <= 0) return;
  if (slots_.empty() || slots_.back().start() != start) {
    slots_.push_back({.number = static_cast<std::uint32_t>(start.time_since_epoch() / kSlotLength)});
    last_device_seconds_ = {};
    last_seconds_ = 0;
  }
  Slot& slot = slots_.back();
  last_seconds_ += share * window.part_seconds;
  slot.centiseconds = rounded_to_16_bits(100 * last_seconds_);
  for (std::size_t rung = 0; rung < kRungs; ++rung) {
    last_device_seconds_[rung] += static_cast<float>(share * window.part_device_seconds[rung]);
    slot.roots[rung] = rounded_to_16_bits(kRootScale * std::sqrt(last_device_seconds_[rung] / last_seconds_));
  }
}

void LadderLog::forget_before(Time time) {
  while (!slots_.empty() && slots_.front().start() + kSlotLength < time) slots_.pop_front();
}

std::optional<LadderLog::Mean> LadderLog::around(Time time) const {
  std::optional<Mean> mean = mean_of({time - kHeadCountReach, time + kHeadCountReach});
  if (!mean) return mean;
  std::vector<Ladder> stretches;
  for (Time start = time - kHeadCountReach; start + kSideLength <= time + kHeadCountReach;
       start += kSideLength / 2) {
    const std::optional<Mean> stretch = mean_of({start, start + kSideLength});
    if (stretch && stretch->seconds >= to_seconds(kSideLength) / 2) stretches.push_back(stretch->devices);
  }
  if (stretches.empty()) return mean;
  const auto [quiet, busy] = std::ranges::minmax(stretches, {}, bulk_of);
  if (is_a_step(quiet, busy)) mean->sides = {quiet, busy};
  return mean;
}

std::optional<LadderLog::Mean> LadderLog::mean_of(Span wanted) const {
  constexpr double kLeastSeconds = 30;
  Mean mean;
  std::array<double, kRungs> device_seconds{};
  auto slot = std::ranges::upper_bound(slots_, wanted.start - kSlotLength, {}, &Slot::start);
  for (; slot != slots_.end() && slot->start() < wanted.end; ++slot) {
    const Span whole{slot->start(), std::min(slot->start() + kSlotLength, end_)};
    const Duration inside = std::min(whole.end, wanted.end) - std::max(whole.start, wanted.start);
    if (inside <= Duration::zero()) continue;
    const double seconds = slot->centiseconds / 100.0 * to_seconds(inside) / to_seconds(whole.length());
    mean.seconds += seconds;
    for (std::size_t rung = 0; rung < kRungs; ++rung)
      device_seconds[rung] += seconds * std::pow(slot->roots[rung] / kRootScale, 2);
  }
  if (mean.seconds < kLeastSeconds) return std::nullopt;
  for (std::size_t rung = 0; rung < kRungs; ++rung)
    mean.devices[rung] = static_cast<float>(device_seconds[rung] / mean.seconds);
  return mean;
}

}  // namespace ratecount::counting
