#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/options.hpp"
#include "processor/tools/tables/report.hpp"
#include "schemas/time.hpp"

namespace ratecount::tools {

struct HeadCount {
  Time time;
  std::optional<double> people;  ///< Absent where the count is unknown.

  bool operator==(const HeadCount&) const = default;
};

/// Counted people: either a series, in which each row holds until the next, or a few spot counts.
struct HeadCounts {
  enum class Form : std::uint8_t { unstated, spot, series };

  std::vector<HeadCount> rows;  ///< In order of time, no two at the same time.
  Form form = Form::unstated;   ///< As the table itself states it.
  bool names_area = false;      ///< Whether the table has rows or a column for TableOptions::area.
  TableReport report;

  /// As a series, the time-averaged count over [from, to). Absent where any of that span is unknown,
  /// before the first row or after the last.
  std::optional<double> mean(Time from, Time to) const;

  /// Whether the rows are evidently spot counts: at most 20, none blank, all 10 minutes or more apart.
  bool look_like_spot_counts() const;
};

/// Reads a table with a time and a count. Throws UserError with the file and the line.
HeadCounts read_head_counts(const std::filesystem::path& path, const TableOptions& options = {});

/// The same from a file's bytes; `name` stands for the file in messages.
HeadCounts parse_head_counts(std::string bytes, std::string_view name, const TableOptions& options = {});

}  // namespace ratecount::tools
