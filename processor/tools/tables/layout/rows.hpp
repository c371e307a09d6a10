#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/layout/table_text.hpp"

namespace ratecount::tools {

struct TableRow {
  std::size_t line = 0;  ///< Where it starts, from 1.
  std::vector<std::string> cells;

  /// Empty beyond the row's end.
  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
  bool is_comment() const { return cell(0).starts_with('#'); }
};

/// Splits delimited text into rows of trimmed cells. A copy shares the text and reads on by itself.
class RowReader {
 public:
  /// A space as the delimiter stands for any run of spaces. With `multiline`, a quoted cell may hold line
  /// ends.
  RowReader(std::shared_ptr<TableText> text, char delimiter, bool multiline, std::size_t first_line)
      : text_(std::move(text)), delimiter_(delimiter), multiline_(multiline), line_(first_line) {}

  /// Reads the next row that has any content. False at the end. Throws UserError beyond the limits.
  bool next(TableRow& row);
  /// Frees the text that was read. No copy that lies behind may be used afterwards.
  void release_read_text() { text_->release_before(position_); }

  char delimiter() const { return delimiter_; }

 private:
  void read_line(TableRow& row);
  bool read_quoted(std::string& cell);
  bool ends_cell(char c) const { return c == delimiter_ || c == '\n' || c == '\r'; }
  [[noreturn]] void refuse(std::string_view cause, const std::string& remedy) const;

  std::shared_ptr<TableText> text_;
  std::uint64_t position_ = 0;
  std::string_view rest_;  ///< From position_ on, during next().
  char delimiter_;
  bool multiline_;
  std::size_t line_;
};

}  // namespace ratecount::tools
