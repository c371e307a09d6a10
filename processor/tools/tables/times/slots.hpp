#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ratecount::tools {

/// "2024-03-14 08:00" for "2024-03-14 08:00-09:00". Absent if the text does not hold two clock times.
std::optional<std::string> slot_start(std::string_view text);

/// Whether a table with these times has slots, since "08:00-09:00" is also 08:00 at nine hours behind UTC.
/// An offset stays the same from row to row, while a slot's end moves with its start. Throws UserError if
/// the times fit both readings.
bool are_time_slots(const std::vector<std::string>& times);

}  // namespace ratecount::tools
