#pragma once

#include <string>

#include "processor/tools/tables/forms/byte_source.hpp"
#include "processor/tools/tables/row.hpp"

namespace ratecount::tools {

/// The rows of delimited text that have any content, with their cells trimmed. A space as the delimiter
/// stands for any run of spaces. With `multiline`, a quoted cell may hold line ends. `name` stands for the
/// file.
RowSource delimited_rows(ByteSource text, std::string name, char delimiter, bool multiline);

}  // namespace ratecount::tools
