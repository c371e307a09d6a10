#pragma once

#include <string>
#include <string_view>

#include "processor/tools/tables/forms/byte_source.hpp"
#include "processor/tools/tables/row.hpp"

namespace ratecount::tools {

/// Whether a text starts as JSON objects do, alone or in lists.
bool looks_like_json(std::string_view start);

/// A row of headings, and then one row for each JSON object. The headings are the keys of the first thousand
/// objects, nested ones included. An object that cannot be parsed has a question mark in every cell.
RowSource json_rows(ByteSource json, std::string name);

}  // namespace ratecount::tools
