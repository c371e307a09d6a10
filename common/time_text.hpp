#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "schemas/time.hpp"

namespace ratecount {

/// Reads "15m", "90s", "1h30m", "0.5s", "250ms" or "2d", up to ten years. Throws UserError.
Duration parse_duration(std::string_view text);

/// Reads "03:00" as the time after midnight. Throws UserError.
Duration parse_time_of_day(std::string_view text);

/// Reads RFC 3339 to the second, such as "2024-03-14T14:00:00+01:00". Nothing if the zone is missing.
std::optional<Time> parse_time(std::string text);

/// A form that parse_duration() reads, to the millisecond: "1h30m".
std::string format_duration(Duration duration);

/// RFC 3339 in UTC, to the second: "2024-03-14T13:00:00Z".
std::string format_time(Time time);

}  // namespace ratecount
