#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ratecount {

struct TableRow {
  std::size_t line = 0;  ///< Where it starts, from 1.
  std::vector<std::string> cells;

  /// Empty beyond the row's end.
  std::string_view cell(std::size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : std::string_view();
  }
};

/// Splits delimited text into rows of trimmed cells. It is cheap to copy, and borrows the text.
class RowReader {
 public:
  /// A space as the delimiter stands for any run of spaces. With `multiline`, a quoted cell may hold line
  /// ends.
  RowReader(std::string_view text, char delimiter, bool multiline)
      : rest_(text), delimiter_(delimiter), multiline_(multiline) {}

  /// Reads the next row that has any content. False at the end.
  bool next(TableRow& row);

  char delimiter() const { return delimiter_; }

 private:
  void read_line(TableRow& row);
  bool read_quoted(std::string& cell);
  bool ends_cell(char c) const { return c == delimiter_ || c == '\n' || c == '\r'; }

  std::string_view rest_;
  char delimiter_;
  bool multiline_;
  std::size_t line_ = 1;
};

}  // namespace ratecount
