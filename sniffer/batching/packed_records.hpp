#pragma once

#include <vector>

#include "schemas/batch.hpp"

namespace ratecount::sniffer {

/// Records in a fraction of their usual memory: each is stored as its difference from the one before.
class PackedRecords {
 public:
  void push_back(const Record& record);
  std::vector<Record> unpack() const;

  /// Moves every record in time.
  void shift(Duration step);
  /// Gives back the memory that was reserved for more records.
  void shrink() { bytes_.shrink_to_fit(); }

  std::size_t size() const { return size_; }
  std::size_t bytes() const { return bytes_.size(); }

 private:
  std::vector<std::uint8_t> bytes_;
  std::size_t size_ = 0;
  Time origin_;  ///< What the first record's time is a difference from.
  Record last_;
};

}  // namespace ratecount::sniffer
