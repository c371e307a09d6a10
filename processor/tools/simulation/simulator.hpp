#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "processor/tools/simulation/scenario.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount::tools {

struct SimulatedFrame {
  std::size_t sensor = 0;  ///< Its position in Scenario::sensors.
  sniffer::Probe probe;    ///< Timed by that sensor's clock. Its elements live as long as the program.
};

/// Gives what a scenario's sensors hear, in order of their time stamps. Memory grows with the crowd, but not
/// with the duration. The true counts are in truth.hpp.
class Simulator {
 public:
  /// Throws UserError.
  explicit Simulator(const Scenario& scenario);
  ~Simulator();

  /// Absent at the end.
  std::optional<SimulatedFrame> next();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace ratecount::tools
