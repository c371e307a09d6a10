#pragma once

#include <algorithm>

#include "processor/counting/engine.hpp"

namespace ratecount::counting {

/// Counts replayed files by their own times. Its results are always history.
class ReplayEngine final : public Engine<ReplayArea> {
 public:
  explicit ReplayEngine(SharedState& shared) : Engine(shared) {}

  void receive(std::string_view sensor, Batch batch, Time arrival) {
    if (const std::optional<SensorIndex> index = admit_sensor(sensor))
      Engine::receive(*index, std::move(batch), arrival);
  }

  void tick() {
    const Duration max_wait = shared_.settings.max_wait;
    tick_areas(4 * max_wait);  // No present waits behind a missing batch here.
    const auto is_busy = [&](std::size_t area) { return areas[area].area.is_busy(shared_.now, max_wait); };
    for (std::size_t group = 0; group < groups.size(); ++group) {
      if (std::ranges::none_of(group_areas_[group], is_busy)) give_overdue_sums(group);
    }
  }

 private:
  /// A file is all there is, so its counts stand as they are.
  void finish(std::size_t /*area*/, Result& /*result*/) override {}
  Duration silence_allowed(const Sensor& /*sensor*/) const override { return Site::kForgetSensorAfter; }
};

}  // namespace ratecount::counting
