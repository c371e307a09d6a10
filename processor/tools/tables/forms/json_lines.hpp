#pragma once

#include <string>
#include <string_view>

#include "processor/tools/tables/forms/byte_source.hpp"

namespace ratecount::tools {

/// Whether a text starts as JSON objects do, alone or in lists.
bool looks_like_json(std::string_view start);

/// CSV with a header and one line for each JSON object. The headings are the keys of the first thousand
/// objects, nested ones included. An object that cannot be parsed gives a line with a question mark in every
/// column. Reading throws UserError; `name` stands for the file.
ByteSource json_as_csv(ByteSource json, std::string name);

}  // namespace ratecount::tools
