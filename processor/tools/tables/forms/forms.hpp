#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/forms/byte_source.hpp"
#include "processor/tools/tables/row.hpp"

namespace ratecount::tools {

// The forms in which a table is saved. `start` is a file's first bytes, and `name` stands for the file in
// messages. Every error is a UserError.

/// The rows of delimited text that have any content, with their cells trimmed. A space as the delimiter
/// stands for any run of spaces. With `multiline`, a quoted cell may hold line ends.
RowSource delimited_rows(ByteSource text, std::string name, char delimiter, bool multiline);

/// Whether a text starts as JSON objects do, alone or in lists.
bool looks_like_json(std::string_view start);

/// A row of headings, and then one row for each JSON object. The headings are the keys of the first thousand
/// objects, nested ones included.
RowSource json_rows(ByteSource json, std::string name);

struct Worksheet {
  std::string name;
  std::deque<Row> rows;
};

inline bool looks_like_zip(std::string_view start) { return start.starts_with("PK\x03\x04"); }

/// The visible sheets of an .xlsx file. Refuses any other zip archive.
std::vector<Worksheet> read_workbook(std::string bytes, const std::string& name);

/// Refuses databases, archives, other capture formats and office files, and says how to convert them.
void refuse_binary_form(std::string_view start, std::string_view name);

/// The same for the printed output of capture tools, markup and other bytes, where no table was found.
void refuse_text_form(std::string_view start, std::string_view name);

}  // namespace ratecount::tools
