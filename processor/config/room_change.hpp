#pragma once

#include <vector>

#include "processor/outputs/web/rooms.hpp"

namespace ratecount::config {

/// The page's rooms after a change, for the configuration's reader to check. Its target must be one of them.
/// Groups follow a renaming, and one that is left empty goes. Throws UserError.
std::vector<outputs::Room> changed_rooms(const outputs::Rooms& rooms, const outputs::RoomChange& change);

}  // namespace ratecount::config
