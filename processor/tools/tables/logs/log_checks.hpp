#pragma once

#include <optional>
#include <string>
#include <vector>

#include "processor/tools/tables/probe_log.hpp"
#include "processor/tools/tables/times/time_reader.hpp"

namespace ratecount::tools {

/// Throws UserError if the table lists devices, each with the times at which it was first and last seen.
void refuse_device_summary(const Table& table, Column sender, const TableOptions& options);

/// Throws UserError if the times are numbers that count from a start, and not from 1970.
void refuse_relative_times(const Table& table, const TimeReader& times);

/// Where the probes of a log were read from.
struct LogColumns {
  Column sender;
  std::optional<Column> signal;
  bool counted_times;  ///< Whether the times were plain numbers.
};

/// Checks that the probes, in order of time, make sense as probe requests. Throws UserError where they are
/// evidently something else, and returns a warning for each lesser doubt.
std::vector<std::string> check_probes(const Table& table, const LogColumns& columns,
                                      const LoggedProbes& probes);

}  // namespace ratecount::tools
