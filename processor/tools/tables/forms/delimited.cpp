#include "processor/tools/tables/forms/forms.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {
namespace {

/// tshark writes "Mar 14, 2024 12:54:07" without quotes, even between commas.
bool is_split_date(std::string_view left, std::string_view right) {
  return left.size() >= 5 && left.size() <= 6 && std::ranges::all_of(left.substr(0, 3), is_ascii_letter) &&
         left[3] == ' ' && is_ascii_digit(left.back()) && right.size() > 5 &&
         is_all_digits(right.substr(0, 4)) && right[4] == ' ';
}

/// An apostrophe keeps a spreadsheet from taking text for a formula or a number. Our own CSV has it too.
std::string_view without_text_mark(std::string_view cell) {
  const bool marked = cell.starts_with('\'') && cell.substr(1, 1).find_first_of("=+-@0123456789") == 0;
  return cell.substr(marked ? 1 : 0);
}

class DelimitedReader : TextReader {
 public:
  DelimitedReader(ByteSource source, std::string name, char delimiter, bool multiline)
      : TextReader(std::move(source), std::move(name)), delimiter_(delimiter), multiline_(multiline) {}

  bool next(Row& row) {
    while (refill()) {
      const std::size_t before = rest_.size();
      read_line(row);
      if (before - rest_.size() > kLongestTableLine) {
        refuse("the line is longer than the limit of 1 MB",
               "Check that the file is a table, with one row a line");
      }
      ++line_;
      if (std::ranges::any_of(row.cells, is_filled)) return true;
    }
    return false;
  }

 private:
  void read_line(Row& row) {
    row.line = line_;
    row.cells.clear();
    for (bool more = true; more;) {
      rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
      const std::optional<std::string> quoted = take_quoted();
      const std::string_view cell = without_text_mark(trim_cell(quoted ? *quoted : take_plain()));
      if (delimiter_ == ',' && !row.cells.empty() && is_split_date(row.cells.back().text, cell)) {
        row.cells.back().text.append(", ").append(cell);
      } else {
        row.cells.push_back({std::string(cell)});
      }
      if (row.cells.size() > kMostTableColumns) {
        refuse("the line has more than the limit of 20,000 columns",
               "Check that the file has one row a line");
      }
      more = rest_.starts_with(delimiter_);
      rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
    }
  }

  bool ends_cell(std::size_t at) const {
    return at >= rest_.size() || rest_[at] == delimiter_ || rest_[at] == '\n' || rest_[at] == '\r';
  }

  std::string_view take_plain() {
    std::size_t size = 0;
    while (!ends_cell(size)) ++size;
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  /// A quote that is not closed at a cell's end is plain text, as in a network's name.
  std::optional<std::string> take_quoted() {
    if (!rest_.starts_with('"') && !rest_.starts_with('\'')) return {};
    constexpr std::size_t kLongestQuotedCell = 4096;  // Bounds what a stray quote can swallow.
    const char quote = rest_.front();
    const std::string_view reach = rest_.substr(0, kLongestQuotedCell);
    std::string content;
    std::size_t line_ends = 0;
    for (std::size_t at = 1; at < reach.size(); ++at) {
      const char c = reach[at];
      if (c == quote && !reach.substr(at + 1).starts_with(quote)) {
        std::size_t end = at + 1;
        while (!ends_cell(end) && rest_[end] == ' ') ++end;
        if (!ends_cell(end)) return {};
        rest_.remove_prefix(end);
        line_ += line_ends;
        return content;
      }
      if (c == '\n' || c == '\r') {
        if (!multiline_ || quote != '"') return {};
        if (!reach.substr(at).starts_with("\r\n")) ++line_ends;
      }
      if (c == quote) ++at;
      content += c;
    }
    return {};
  }

  char delimiter_;
  bool multiline_;
};

}  // namespace

RowSource delimited_rows(ByteSource text, std::string name, char delimiter, bool multiline) {
  const auto reader =
      std::make_shared<DelimitedReader>(std::move(text), std::move(name), delimiter, multiline);
  return [reader](Row& row) { return reader->next(row); };
}

}  // namespace ratecount::tools
