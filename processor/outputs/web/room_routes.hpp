#pragma once

#include <string_view>

#include "processor/outputs/web/rights.hpp"

namespace ratecount::outputs {

inline constexpr std::string_view kRoomsPath = "/api/v1/rooms";

/// GET /api/v1/rooms and /api/v1/rooms.toml
WebResponse answer_rooms(const WebSite& site, const RequestTarget& target, Time now);

/// Any other method on /api/v1/rooms. Throws UserError.
WebResponse change_rooms(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                         const Rights& rights);

}  // namespace ratecount::outputs
