#pragma once

// Rooms as TOML. It is their stored form, their export, and what the configuration's reader is given.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/outputs/web/rooms.hpp"

namespace ratecount::config {

std::string rooms_toml(std::span<const outputs::Room> rooms);

/// Reads what rooms_toml() has written: areas, then groups. Throws UserError.
std::vector<outputs::Room> parse_rooms(std::string_view text);

/// Those of the page's rooms that are counted, to paste into the configuration file.
std::string exported_rooms(const outputs::Rooms& rooms);

}  // namespace ratecount::config
