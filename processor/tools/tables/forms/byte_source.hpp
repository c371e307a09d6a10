#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace ratecount::tools {

/// Fills the start of a buffer with the next bytes, and returns their number; 0 at the end.
using ByteSource = std::function<std::size_t(std::span<char>)>;

/// Gives `bytes`, and then whatever `rest` gives.
ByteSource bytes_from(std::string bytes, ByteSource rest = {});

/// Appends to `bytes` until it has at least `size`. False if the source ended first.
bool read_up_to(const ByteSource& source, std::string& bytes, std::size_t size);

/// All that is left. Throws UserError beyond kMostTextInMemory; `name` stands for the file.
std::string read_whole(const ByteSource& source, std::string_view name);

/// The base of readers that take a text one line or object at a time, within the limits of a table.
class TextReader {
 protected:
  TextReader(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {}

  /// Leaves all that remains in `rest_`, or more than the longest line. False at the end.
  bool refill();
  /// Throws a UserError that names the file and the line.
  [[noreturn]] void refuse(std::string_view cause, const std::string& remedy) const;

  std::string_view rest_;  ///< What is not read yet.
  std::size_t line_ = 1;

 private:
  ByteSource source_;
  std::string name_;
  std::string held_;
  std::uint64_t passed_ = 0;
  bool ended_ = false;
};

}  // namespace ratecount::tools
