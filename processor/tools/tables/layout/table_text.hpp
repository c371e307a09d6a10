#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "processor/tools/tables/forms/byte_source.hpp"

namespace ratecount::tools {

/// The text of a table, fetched as it is needed and kept until it is released.
class TableText {
 public:
  /// `name` stands for the file in messages.
  TableText(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {}

  /// The text from a position on: all of it, or more than the longest line. It is valid until the next call.
  /// Throws UserError beyond the limits.
  std::string_view from(std::uint64_t position);
  /// Promises that no earlier position will be asked for.
  void release_before(std::uint64_t position);

  const std::string& name() const { return name_; }

 private:
  ByteSource source_;
  std::string name_;
  std::string held_;
  std::uint64_t start_ = 0;  ///< The position of the first byte held.
  bool ended_ = false;
};

}  // namespace ratecount::tools
