#pragma once

#include <string>
#include <vector>

namespace ratecount::tools {

/// What a reader has to tell the user about a table that it accepted.
struct TableReport {
  std::string reading;  ///< One line: the columns taken, how the times were read and the rows used.
  std::vector<std::string> warnings;
};

}  // namespace ratecount::tools
