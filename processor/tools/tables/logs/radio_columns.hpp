#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "processor/tools/tables/layout/table.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount::tools {

/// The columns of a probe log with the signal, the channel and the sequence number, where it has them.
class RadioColumns {
 public:
  /// Adds to `warnings` if the signal is in doubt. Throws UserError if a table without a header has two.
  RadioColumns(const Table& table, Column sender, std::vector<std::string>& warnings);

  void read(const TableRow& row, sniffer::Probe& probe) const;

  std::optional<Column> signal() const { return signal_; }
  /// Such as `, signal from "rssi", channel from "ch"`.
  const std::string& description() const { return description_; }

 private:
  void find_signal_by_heading(const Table& table, std::vector<std::string>& warnings);
  void find_signal_by_content(const Table& table);
  std::vector<Column> signal_cells(const TableRow& row) const;
  std::int8_t unaligned_signal(const TableRow& row) const;

  std::size_t width_;  ///< Of the header, or else of the first row.
  Column sender_;
  std::optional<Column> signal_, mhz_, sequence_;
  bool by_content_ = false;
  /// Where rows differ in width, as when networks' names hold the delimiter, the signal has no one column. It
  /// is then the last cell that can be a signal, after passing over this many.
  bool aligned_ = true;
  std::size_t passed_over_ = 0;
  std::string description_;
};

}  // namespace ratecount::tools
