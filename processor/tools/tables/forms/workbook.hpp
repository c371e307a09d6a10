#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/row.hpp"

namespace ratecount::tools {

struct Worksheet {
  std::string name;
  std::deque<Row> rows;
};

inline bool looks_like_zip(std::string_view start) { return start.starts_with("PK\x03\x04"); }

/// The visible sheets of an .xlsx file. Throws UserError, also for any other zip archive.
std::vector<Worksheet> read_workbook(std::string bytes, const std::string& name);

}  // namespace ratecount::tools
