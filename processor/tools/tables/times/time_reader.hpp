#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/table.hpp"
#include "processor/tools/tables/times/times.hpp"

namespace ratecount::tools {

inline constexpr std::string_view kTimeNames =
    "frametimeepoch timeepoch epoch epochtime unixtime frametimeutc timeutc timestamputc datetimeutc utctime "
    "utc timestamp datetime dateandtime time frametime arrivaltime localtime timelocal timeofday ts t when "
    "clock zeit uhrzeit zeitstempel heure hora hour lastchanged lastupdated";
inline constexpr std::string_view kDateNames = "date dateutc day datum fecha";

/// The columns with times of day, without those that only repeat the moments of an earlier one.
std::vector<Column> columns_with_times(const Table& table, const TableOptions& options);

/// Reads the times of one table, in the one way that fits all its rows.
class TimeReader {
 public:
  /// Takes the columns of the time, and settles the zone, the order of dates, and whether the times are
  /// slots. The table must outlive it. Throws UserError.
  TimeReader(Table& table, const TableOptions& options);

  Column column() const { return time_; }
  /// Whether the column holds the time's AM or PM, or its zone.
  bool continues_in(Column column) const { return std::ranges::count(endings_, column) > 0; }
  /// The row's time as it is spelt.
  WrittenTime written(const Row& row) const;
  /// Absent if the time is unreadable. Throws UserError if it is ambiguous.
  std::optional<Time> read(const Row& row);
  /// The cell that made read() give up, and what is wrong with it.
  std::pair<Column, CellFault> diagnose(const Row& row) const;

  /// Whether the first time was a plain number.
  bool counted() const { return first_.form != WrittenTime::Form::calendar; }
  /// The columns and how they were read, such as `time from "Date" and "Time" (day first, zone UTC)`.
  std::string describe() const;

 private:
  void take_endings(Table& table);
  void learn_slots();
  void learn_date_order(Table& table);
  std::string ending(const Row& row) const;
  WrittenTime written(const Row& row, const Cell& time) const;

  const Table& table_;
  Column time_ = 0;
  std::optional<Column> date_;
  std::vector<Column> endings_;  ///< With AM or PM, or a zone.
  TimeConventions conventions_;
  bool slots_ = false;
  WrittenTime first_;
  /// The last text that was read, without its seconds, and when that minute began. Parsing is slow.
  std::string minute_;
  std::optional<Time> minute_start_;
};

}  // namespace ratecount::tools
