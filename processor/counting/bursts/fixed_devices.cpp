#include "processor/counting/bursts/fixed_devices.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "schemas/kind.hpp"

namespace ratecount::counting {

void FixedDevices::pass(Time time, Duration rotate_at) {
  constexpr Duration kDay = std::chrono::days{1};
  if (time < day_start_ + kDay) return;
  day_start_ = floor_to(time - rotate_at, kDay) + rotate_at;
  if (heard_today_.empty()) return;
  sought_.clear();
  sought_for_ = {};
  for (const auto& [id, device] : std::exchange(heard_today_, {})) {
    if (last_burst_ - device.last <= device.patience()) sought_.push_back(device);
  }
  // The order of pseudonyms depends on the key, and results must not.
  std::ranges::sort(sought_, {}, [](const Device& device) { return std::pair(device.last, device.signal); });
}

bool FixedDevices::recognise(const Burst& burst, bool fixed) {
  constexpr std::size_t kMostDevices = 2000;
  constexpr Duration kLongestStep = std::chrono::minutes{10};
  sought_for_ += std::min(burst.start - std::exchange(last_burst_, burst.start), kLongestStep);
  std::erase_if(sought_, [this](const Device& device) { return sought_for_ > device.patience(); });

  // A passer-by must not take a device's place, so an address has to come twice.
  const bool new_today =
      burst.present_for > Duration::zero() && burst.start - burst.present_for >= day_start_;
  if (!fixed && !(new_today && take_sought(burst))) return false;
  auto known = heard_today_.find(burst.id);
  if (known == heard_today_.end()) {
    if (fixed) take_sought(burst);
    if (heard_today_.size() >= kMostDevices) return true;
    const Device first{model_of(burst.kind), burst.local, burst.signal, burst.start,
                       std::min(burst.gap.value_or(kPresenceGap), kPresenceGap)};
    known = heard_today_.emplace(burst.id, first).first;
  }
  Device& device = known->second;
  device.pause =
      std::clamp(burst.start - std::exchange(device.last, burst.start), device.pause * 9 / 10, kPresenceGap);
  if (burst.signal) device.signal = std::lerp(device.signal.value_or(*burst.signal), *burst.signal, 0.25F);
  return true;
}

bool FixedDevices::take_sought(const Burst& burst) {
  constexpr float kTolerance = 9;  // dB
  const auto distance = [&burst](const Device& device) {
    if (device.model != model_of(burst.kind) || device.local != burst.local) return 2 * kTolerance;
    return device.signal && burst.signal ? std::abs(*device.signal - *burst.signal) : kTolerance;
  };
  const auto nearest = std::ranges::min_element(sought_, {}, distance);
  if (nearest == sought_.end() || distance(*nearest) > kTolerance) return false;
  sought_.erase(nearest);
  return true;
}

}  // namespace ratecount::counting
