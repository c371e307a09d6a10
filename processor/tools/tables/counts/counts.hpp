#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "processor/tools/tables/head_counts.hpp"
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

struct CountedRow {
  HeadCount count;
  std::size_t line = 0;

  Time time() const { return count.time; }
};

/// Throws UserError if the rows below a title or a total cover the same times as those above it, as the table
/// of another room does. `rows` are in the order of the file.
void refuse_second_table(const Table& table, std::size_t title_line, const std::vector<CountedRow>& rows);

/// Checks that the rows, in order of time, make sense as the people present in one place. Throws UserError
/// where they are evidently something else, and returns a warning for each lesser doubt.
std::vector<std::string> check_head_counts(const Table& table, Column count,
                                           const std::vector<CountedRow>& rows);

}  // namespace ratecount::tools
