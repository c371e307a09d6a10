#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "schemas/batch.hpp"

namespace ratecount::service {

struct BatchEvent {
  std::string sensor;
  Batch batch;
  Time arrival;
};

/// See Site::tick().
struct TickEvent {
  Time now;
};

struct CameraEvent {
  std::string topic;
  double people = 0;
  Time arrival;
};

struct PresenceEvent {
  std::string sensor;
  bool offline = false;
};

/// Someone has cleared a sensor's retained presence, which retires it.
struct ForgetEvent {
  std::string sensor;
};

struct HeadCountEvent {
  std::string area;
  double people = 0;
  std::optional<Time> time;  ///< Absent for "now".
  Time arrival;
  bool by_mqtt = false;  ///< A count sent by MQTT may arrive late, or twice.
  bool retained = false;
  bool amends = false;  ///< It takes the place of any count of the last seconds.
};

/// Takes a head count back.
struct UndoEvent {
  std::string area;
  std::uint64_t id = 0;
};

/// Everything that changes a site's state is an event, so a checkpoint and the events after it restore that
/// state. The journal's tag for each kind is its position here, from 1, so add new kinds at the end.
using Event =
    std::variant<BatchEvent, TickEvent, CameraEvent, PresenceEvent, ForgetEvent, HeadCountEvent, UndoEvent>;

}  // namespace ratecount::service
