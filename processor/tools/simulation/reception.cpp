#include "processor/tools/simulation/reception.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ratecount::tools {
namespace {

constexpr double kRoomLength = 12, kRoomWidth = 8, kSensorHeight = 2;  // Metres.
constexpr double kSignalAtOneMetre = -40, kLossPerDecade = 25, kWallLoss = 20, kFaintest = -95;
// Labels of random streams, apart from those of the devices themselves.
constexpr std::uint64_t kPositionStream = 100, kRadioStream = 200;

}  // namespace

RadioPath::RadioPath(const Scenario& scenario, const Visit& visit, int device, std::size_t sensor)
    : random_(visit.behaviour.fork(kRadioStream + static_cast<std::uint64_t>(device)).fork(sensor)),
      loss_(scenario.loss.value_or(scenario.paper ? 0 : 0.1)) {
  const bool outside = visit.role == VisitorRole::passer_by;
  SeededRandom position = visit.identity.fork(kPositionStream);
  const double sensor_at = (static_cast<double>(sensor) + 0.5) / static_cast<double>(scenario.sensors.size());
  const double along = kRoomLength * (position.uniform() - sensor_at);
  const double across =
      outside ? kRoomWidth / 2 + position.uniform(0.5, 4) : position.uniform(0, kRoomWidth / 2);
  const double metres = std::sqrt(along * along + across * across + kSensorHeight * kSensorHeight);

  SeededRandom radio = visit.identity.fork(kRadioStream + static_cast<std::uint64_t>(device));
  const double shadow = radio.fork(sensor).normal(0, 3);
  const double transmitter = radio.normal(0, 4);
  level_ = kSignalAtOneMetre - kLossPerDecade * portable_log(metres) / std::numbers::ln10 + transmitter +
           shadow + scenario.sensors[sensor].gain - (outside ? kWallLoss : 0);
}

std::optional<std::int8_t> RadioPath::receive(double power) {
  const double signal = random_.normal(level_ + power, 1.5);
  if (random_.chance(loss_) || signal < kFaintest) return {};
  return static_cast<std::int8_t>(std::lround(std::min(signal, -10.0)));
}

}  // namespace ratecount::tools
