#pragma once

#include "processor/counting/engine.hpp"

namespace ratecount::counting {

/// Counts what live sensors hear, by the service's clock. It knows nothing of replays.
class LiveEngine final : public Engine<LiveArea> {
 public:
  explicit LiveEngine(SharedState& shared) : Engine(shared) {}

  void receive(std::string_view sensor, Batch batch, Time arrival);
  void tick();
  /// Forgets what was counted after `now`, because the service's clock has been put back to it.
  void go_back(Time now);

  /// Whether any of the area's own sensors has ever reported.
  bool has_sensors(std::size_t area) const;
  /// Whether it has counted the same window of the same place.
  bool has_counted(const Result& result) const;

 private:
  void finish(std::size_t area, Result& result) override;
  Duration silence_allowed(const Sensor& sensor) const override;
  void tick_group(std::size_t index);
};

}  // namespace ratecount::counting
