#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "processor/tools/tables/layout/table.hpp"

namespace ratecount::tools {

enum class LoggedFrame : std::uint8_t { probe, other_frame, access_point, damaged };

/// The columns of a probe log that say what each row is. Without any, every row is a probe.
class FrameColumns {
 public:
  FrameColumns(const Table& table, Column sender);

  LoggedFrame read(const TableRow& row) const;

  /// Such as `, type from "Info"`; empty if there is no such column.
  const std::string& description() const { return description_; }

 private:
  Column sender_;
  std::optional<Column> subtype_;  ///< Anything but a probe request's number or name rules a row out.
  std::optional<Column> label_;    ///< It may be of anything, so only a word for something else does.
  std::optional<Column> type_, checksum_, network_, access_point_flag_;
  std::string description_;
};

}  // namespace ratecount::tools
