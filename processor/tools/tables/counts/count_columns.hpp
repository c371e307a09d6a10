#pragma once

#include <string_view>
#include <vector>

#include "processor/tools/tables/open_table.hpp"

namespace ratecount::tools {

/// How to know a table of head counts.
extern const ValueColumn kCountColumn;

/// Takes the column with the number of people. It may be headed `area`. Throws UserError.
Column take_count_column(Table& table, std::string_view area);

/// Whether its heading says beyond doubt that the column counts people.
bool is_headed_as_people(const Header& header, Column column);

/// Takes the columns that say which place each row is of: the chosen one, or all that have a heading such as
/// "Room name" or that hold `area`.
std::vector<Column> take_place_columns(Table& table, std::string_view area);

}  // namespace ratecount::tools
