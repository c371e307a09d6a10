#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount::tools {

/// When people are there. Hours are in UTC.
enum class CrowdPattern : std::uint8_t {
  library,  ///< People at any hour of any day: a third of the places at night, nearly all in the afternoon.
  steady,   ///< Always exactly as many people as places; each who leaves is replaced.
  office,   ///< Weekdays from about 08:30 to 17:00, with a lunch break.
  lecture,  ///< Weekdays from 08:00 to 18:00, a class of 90 minutes every two hours, in varying sizes.
};

enum class IntervalShape : std::uint8_t { exponential, uniform, lognormal };

/// No interval of the paper's devices is shorter, so that two bursts never merge.
inline constexpr Duration kShortestSimulatedInterval = std::chrono::seconds{5};

/// The paper's assumptions: one device a person, a fixed address, and independent intervals from one
/// distribution, stationary from the moment of arrival.
struct PaperDevices {
  IntervalShape shape = IntervalShape::exponential;
  Duration mean = std::chrono::seconds{60};
  /// Unset: the largest that the shortest interval allows, or for lognormal half the mean.
  std::optional<Duration> deviation;
};

struct SimulatedSensor {
  std::string name = "sim";
  double gain = 0;          ///< dB added to all that it hears.
  Duration clock_offset{};  ///< How far its clock is ahead.
};

/// A simulated site. Its crowd has no beginning or end and does not depend on `start` and `duration`, which
/// only choose the span to report. Consecutive spans therefore join into one capture, frame for frame.
struct Scenario {
  std::uint64_t seed = 1;
  Time start{std::chrono::seconds{1'736'121'600}};  ///< Monday, 6 January 2025.
  Duration duration = std::chrono::hours{24};
  CrowdPattern pattern = CrowdPattern::library;
  int people = 30;                           ///< Places in the room, and so the largest crowd.
  Duration stay = std::chrono::minutes{90};  ///< The mean visit, for library and steady.
  std::optional<PaperDevices> paper;         ///< Unset: devices behave as real ones do.
  /// Places for people who walk past outside. Unset: a tenth of `people`, or none with `paper`.
  std::optional<int> passers_by;
  /// Printers and the like, which are always there. Unset: two, or none with `paper`.
  std::optional<int> fixed_devices;
  /// The share of frames that a sensor misses, apart from the faintest. Unset: 0.1, or 0 with `paper`.
  std::optional<double> loss;
  /// Spread evenly along the room.
  std::vector<SimulatedSensor> sensors{SimulatedSensor{}};

  Time end() const { return start + duration; }
};

/// Throws UserError for a scenario that cannot be simulated.
void check_scenario(const Scenario& scenario);

}  // namespace ratecount::tools
