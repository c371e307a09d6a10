#pragma once

#include <string>
#include <string_view>

namespace boost::json {
class value;
}

namespace ratecount::outputs {

/// Text as a CSV cell that a spreadsheet will not take for a formula.
std::string csv_cell(std::string_view text);

/// What JSON gives for a field, as a cell. Null is empty, a flag is 0 or 1, and a list has spaces between its
/// items.
std::string csv_cell_of_json(const boost::json::value& value);

}  // namespace ratecount::outputs
