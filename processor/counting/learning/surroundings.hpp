#pragma once

#include <span>
#include <utility>

#include "processor/counting/learning/passing_traffic.hpp"
#include "processor/counting/learning/stayers.hpp"
#include "processor/counting/setup.hpp"

namespace ratecount::counting {

/// What an area works out by listening alone.
class Surroundings {
 public:
  /// Says which live sensors the area has. Returns whether they have changed.
  bool hear_with(SensorSet sensors) {
    if (!sensors.is_known() || sensors.digest == sensors_.digest) return false;
    if (sensors_.is_known()) {
      // A slip in the configuration, or a stray sensor, costs nothing once it is taken back.
      const Stayers earlier = sensors.digest == former_sensors_.digest ? former_ : Stayers{};
      if (live_.votes() > 0 || earlier.votes() > 0) {
        former_ = live_;
        former_sensors_ = sensors_;
      }
      live_ = earlier;
      replayed_ = {};
    }
    sensors_ = sensors;
    return true;
  }

  /// Takes the votes up to `time`. A replay that goes back starts anew, so that a capture that is played
  /// again does not vote twice.
  void add(std::span<const Vote> votes, Time time, bool replay) {
    if (replay && time < replayed_.newest_vote()) replayed_ = {};
    for (const Vote& vote : votes) (replay ? replayed_ : live_).add(vote);
  }

  SensorSet sensors() const { return sensors_; }
  /// A replay may be from any place and time, so its stayers are used only until there are enough live ones.
  const Stayers& stayers() const { return live_.are_known() ? live_ : replayed_; }

  PassingTraffic traffic;

 private:
  friend struct Stored<Surroundings>;

  SensorSet sensors_;
  Stayers live_;
  Stayers replayed_;
  SensorSet former_sensors_;
  Stayers former_;
};

}  // namespace ratecount::counting
