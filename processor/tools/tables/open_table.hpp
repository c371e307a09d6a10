#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "processor/tools/tables/forms/byte_source.hpp"
#include "processor/tools/tables/layout/find_layout.hpp"

namespace ratecount::tools {

/// Finds the table in delimited text, JSON or a workbook. Absent if there is none. Throws UserError for a
/// form that it can name but not read. Of several sheets with tables, it takes the chosen one, or the one
/// called `area`. `name` stands for the file in messages.
std::optional<Table> open_table(ByteSource bytes, const std::string& name, const ValueColumn& value,
                                const ColumnChoices& choices, std::string_view area = {});

}  // namespace ratecount::tools
