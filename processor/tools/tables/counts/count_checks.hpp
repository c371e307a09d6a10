#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "processor/tools/tables/head_counts.hpp"
#include "processor/tools/tables/table.hpp"

namespace ratecount::tools {

struct CountedRow {
  HeadCount count;
  std::size_t line = 0;
};

/// Checks that the rows, in order of time, make sense as the people present in one place. Throws UserError
/// where they are evidently something else, and returns a warning for each lesser doubt.
std::vector<std::string> check_head_counts(const Table& table, Column count,
                                           const std::vector<CountedRow>& rows);

}  // namespace ratecount::tools
