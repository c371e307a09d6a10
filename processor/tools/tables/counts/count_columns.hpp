#pragma once

#include <optional>
#include <string_view>

#include "processor/tools/tables/layout/find_layout.hpp"

namespace ratecount::tools {

/// How to know a table of head counts.
extern const ValueColumn kCountColumn;

/// The column with the number of people: the chosen one, the one headed `area`, or the only one that can be
/// it. Throws UserError, which names the columns, if there is none or there are several.
Column find_count_column(const Table& table, std::string_view area);

/// Whether its heading says beyond doubt that the column counts people.
bool is_headed_as_people(const Header& header, Column column);

/// The column that says which place each row is of: the chosen one, or one with a heading such as "Room
/// name". Of several, the one that holds `area`, or else the one that varies most.
std::optional<Column> find_place_column(const Table& table, Column count, std::string_view area);

}  // namespace ratecount::tools
