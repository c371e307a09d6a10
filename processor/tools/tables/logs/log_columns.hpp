#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "processor/tools/tables/open_table.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount::tools {

// Each constructor takes its columns from the table, and throws UserError if several could fill a role.

/// How to know a probe log.
extern const ValueColumn kAddressColumn;

/// The column that says which device sent each probe.
class SenderColumn {
 public:
  explicit SenderColumn(Table& table);

  Column column() const { return column_; }
  /// Whether it holds hashes or other labels in the place of addresses.
  bool hashed() const { return hashed_; }
  /// A hash gives a made-up address that is marked as random, since a hash does not tell.
  std::optional<sniffer::MacAddress> read(const Row& row) const;

 private:
  Column column_;
  bool chosen_;
  bool hashed_;
};

/// The columns with the signal, the channel and the sequence number, where the log has them.
struct RadioColumns {
  explicit RadioColumns(Table& table);

  void read(const Row& row, sniffer::Probe& probe) const;

  std::size_t width;  ///< Of the table.
  std::optional<Column> signal, channel, sequence;
};

enum class LoggedFrame : std::uint8_t { probe, other_frame, access_point, damaged };

/// The columns that say what each row is. Any of them can rule a row out; without any, every row is a probe.
class FrameColumns {
 public:
  FrameColumns(Table& table, Column sender);

  LoggedFrame read(const Row& row) const;
  /// The one to name as the column of the type.
  std::optional<Column> type() const { return type_; }

 private:
  using Verdict = LoggedFrame (*)(const Cell& cell, const Cell& sender);

  Column sender_;
  std::optional<Column> type_;
  std::vector<std::pair<Column, Verdict>> verdicts_;
};

}  // namespace ratecount::tools
