#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "processor/tools/simulation/random.hpp"
#include "processor/tools/simulation/scenario.hpp"

namespace ratecount::tools {

enum class VisitorRole : std::uint8_t { occupant, passer_by, fixture };

/// One person's time at one spot, or one stretch of a fixed device's time. Whole seconds.
struct Visit {
  Time arrival;
  Time departure;
  VisitorRole role = VisitorRole::occupant;
  int devices = 1;
  SeededRandom identity{0};   ///< Decides what the devices are, and where.
  SeededRandom behaviour{0};  ///< Decides when they send.
};

/// A spot that one visitor after another takes. Time is cut into numbered turns, and a turn's visit follows
/// from the seed and its number alone, so that any span can be simulated without its past.
class Spot {
 public:
  Spot(const Scenario& scenario, VisitorRole role, int number);

  /// The first visit that ends after `time`, unless it begins at or after `limit`.
  std::optional<Visit> visit_after(Time time, Time limit) const;

 private:
  std::optional<Visit> visit_in(std::int64_t turn) const;
  bool plan_rolling(std::int64_t turn, SeededRandom& random, Visit& visit) const;
  bool plan_office(std::int64_t turn, SeededRandom& random, Visit& visit) const;
  bool plan_lecture(std::int64_t turn, SeededRandom& random, Visit& visit) const;

  SeededRandom site_;
  SeededRandom own_;
  CrowdPattern pattern_;
  VisitorRole role_;
  bool one_device_each_;
  Duration turn_length_;
};

/// The spots of all occupants, passers-by and fixed devices.
std::vector<Spot> spots_of(const Scenario& scenario);

}  // namespace ratecount::tools
