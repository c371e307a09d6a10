#pragma once

#include <optional>
#include <string>
#include <vector>

#include "processor/tools/tables/layout/header.hpp"
#include "processor/tools/tables/layout/rows.hpp"

namespace ratecount::tools {

/// The columns that together give a row's time: the time itself, and maybe a date, AM or PM, and a zone.
class TimeColumns {
 public:
  TimeColumns(const Header& header, Column time, std::optional<Column> date);

  Column time() const { return time_; }
  std::optional<Column> date() const { return date_; }
  bool contains(const TableRow& row, Column column) const;
  /// Their cells as one text.
  std::string text(const TableRow& row) const;

 private:
  std::vector<Column> after_clock(const TableRow& row) const;

  Column time_;
  std::optional<Column> date_, half_day_, zone_;
  Column last_unnamed_;  ///< Columns without a heading, from the time up to here, may continue it.
};

}  // namespace ratecount::tools
