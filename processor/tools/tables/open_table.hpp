#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "processor/tools/tables/forms/byte_source.hpp"
#include "processor/tools/tables/table.hpp"

namespace ratecount::tools {

/// How to know the column that a table must have beside its time.
struct ValueColumn {
  std::string_view role;   ///< As --columns calls it.
  std::string_view names;  ///< Its usual names. See Header.
  bool (*fits)(const Cell& cell);
  /// Whether a quoted cell may hold line ends. Not where strangers choose the text, as with networks' names.
  bool multiline = false;
};

/// Finds the table below any titles in delimited text, JSON or a workbook. Absent if there is none. Throws
/// UserError for a form that it can name but not read. Of several sheets with tables, it takes the chosen
/// one, or the one called `area`. `name` stands for the file in messages.
std::optional<Table> open_table(ByteSource bytes, const std::string& name, const ValueColumn& value,
                                const ColumnChoices& choices, std::string_view area = {});

}  // namespace ratecount::tools
