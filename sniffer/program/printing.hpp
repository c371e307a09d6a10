#pragma once

#include <span>

#include "schemas/batch.hpp"

namespace ratecount::sniffer {

/// Writes records to standard output, a JSON object a line.
class RecordPrinter {
 public:
  /// Writes and flushes. False once that has failed, or the reader has gone, as `head` does.
  bool print(std::span<const Record> records);
  /// Throws UserError if writing failed.
  void finish() const;

 private:
  int error_ = 0;
};

}  // namespace ratecount::sniffer
