#pragma once

#include <optional>
#include <string_view>

#include "processor/tools/tables/options.hpp"
#include "processor/tools/tables/times/written_time.hpp"

namespace ratecount::tools {

/// The order in which alone this date can be read, as 14/03/2024 can.
std::optional<DateOrder> evident_date_order(const WrittenTime& time);

/// The moment meant; absent if there is no such date. Where the date's order or the zone is open, or the
/// clocks changed at that time, it throws UserError, which quotes `text` and names the option to give.
std::optional<Time> resolve_time(const WrittenTime& time, std::string_view text, const TableOptions& options);

/// Reads one time in any spelling that a table may use. Throws UserError.
Time parse_time(std::string_view text, const TableOptions& options = {});

}  // namespace ratecount::tools
