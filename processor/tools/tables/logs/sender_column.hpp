#pragma once

#include <optional>
#include <string_view>

#include "processor/tools/tables/layout/find_layout.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount::tools {

/// How to know a probe log.
extern const ValueColumn kAddressColumn;

/// The column of a probe log that says which device sent each probe.
class SenderColumn {
 public:
  /// Takes the chosen column, or the only one that can be it. Throws UserError, which names the columns, if
  /// there are several.
  explicit SenderColumn(const Table& table);

  Column column() const { return column_; }
  /// Whether it holds hashes or other labels in the place of addresses.
  bool hashed() const { return hashed_; }
  /// A hash gives a made-up address that is marked as random, since a hash does not tell.
  std::optional<sniffer::MacAddress> read(const TableRow& row) const;

 private:
  Column column_;
  bool hashed_ = false;
  bool chosen_;
};

}  // namespace ratecount::tools
