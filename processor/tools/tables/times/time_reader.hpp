#pragma once

#include <optional>
#include <string>

#include "processor/tools/tables/layout/table.hpp"
#include "processor/tools/tables/times/written_time.hpp"

namespace ratecount::tools {

/// Reads the times of one table, in the one way that fits all its rows.
class TimeReader {
 public:
  /// Settles the zone, the order of dates, and whether the times are slots. It may read the whole table,
  /// which must outlive it. Throws UserError.
  TimeReader(const Table& table, TableOptions options);

  /// Absent if the time is unreadable. Throws UserError if it is ambiguous.
  std::optional<Time> read(const TableRow& row);

  /// What is wrong with a time that read() gave up on, if it is of a known kind.
  std::optional<UserError> diagnose(const TableRow& row) const;

  /// Whether the first time was a plain number.
  bool counted() const { return first_ && first_->form != WrittenTime::Form::calendar; }
  /// The columns and how they were read, such as `time from "Date" and "Time" (day first, in UTC)`.
  std::string describe() const;

 private:
  std::optional<WrittenTime> written(const TableRow& row, std::string& text) const;
  void learn_date_order();

  const Table& table_;
  TableOptions options_;
  bool slots_ = false;
  std::optional<WrittenTime> first_;
  /// The last minute that was looked up in the calendar and the zone data, and when it began.
  std::optional<WrittenTime> minute_;
  std::optional<Time> minute_start_;
};

}  // namespace ratecount::tools
