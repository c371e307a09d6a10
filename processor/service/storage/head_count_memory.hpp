#pragma once

#include <deque>
#include <optional>
#include <string>

#include "schemas/time.hpp"

namespace ratecount::service {

/// What the service must remember to recognise a head count that the broker delivers late or again.
struct HeadCountMemory {
  struct Undone {
    std::string area;
    Time time;
    double people = 0;

    bool operator==(const Undone&) const = default;
  };

  std::optional<Time> last_tick;  ///< Any message that is still to come reached the broker after this.
  std::deque<Undone> undone;      ///< The latest, oldest first.
};

}  // namespace ratecount::service
