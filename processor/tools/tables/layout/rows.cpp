#include "processor/tools/tables/layout/rows.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {
namespace {

/// Bounds what a stray quote can swallow.
constexpr std::size_t kLongestQuotedCell = 4096;

/// tshark writes "Mar 14, 2024 12:54:07" without quotes, even between commas.
bool is_split_date(std::string_view left, std::string_view right) {
  return left.size() >= 5 && left.size() <= 6 && std::ranges::all_of(left.substr(0, 3), is_ascii_letter) &&
         left[3] == ' ' && is_ascii_digit(left.back()) && right.size() > 5 &&
         is_all_digits(right.substr(0, 4)) && right[4] == ' ';
}

}  // namespace

bool RowReader::next(TableRow& row) {
  while (!(rest_ = text_->from(position_)).empty()) {
    if (line_ > kMostTableLines) {
      refuse("the table has more than the limit of 20 million lines", "Split it into several files");
    }
    const std::size_t before = rest_.size();
    read_line(row);
    position_ += before - rest_.size();
    if (before - rest_.size() > kLongestTableLine) {
      refuse("the line is longer than the limit of 1 MB",
             "Check that the file is a table, with one row a line");
    }
    ++line_;
    if (!std::ranges::all_of(row.cells, &std::string::empty)) return true;
  }
  return false;
}

void RowReader::read_line(TableRow& row) {
  row.line = line_;
  row.cells.clear();
  for (bool more = true; more;) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' '), rest_.size()));
    std::string cell;
    if (!read_quoted(cell)) {
      std::size_t size = 0;
      while (size < rest_.size() && !ends_cell(rest_[size])) ++size;
      cell = trim_cell(rest_.substr(0, size));
      rest_.remove_prefix(size);
    }
    if (delimiter_ == ',' && !row.cells.empty() && is_split_date(row.cells.back(), cell)) {
      row.cells.back().append(", ").append(cell);
    } else {
      row.cells.push_back(std::move(cell));
    }
    if (row.cells.size() > kMostTableColumns) {
      refuse("the line has more than the limit of 20,000 columns", "Check that the file has one row a line");
    }
    more = rest_.starts_with(delimiter_);
    rest_.remove_prefix(rest_.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest_.size()));
  }
}

void RowReader::refuse(std::string_view cause, const std::string& remedy) const {
  throw UserError(fmt::format("{}:{}: {}", text_->name(), line_, cause), remedy);
}

/// Takes a cell in quotes. A quote that is not closed at a cell's end is plain text, as in a network's name.
bool RowReader::read_quoted(std::string& cell) {
  if (!rest_.starts_with('"') && !rest_.starts_with('\'')) return false;
  const char quote = rest_.front();
  const std::string_view reach = rest_.substr(0, kLongestQuotedCell);
  std::string content;
  std::size_t line_ends = 0;
  for (std::size_t at = 1; at < reach.size(); ++at) {
    const char c = reach[at];
    if (c == quote && !reach.substr(at + 1).starts_with(quote)) {
      std::size_t end = at + 1;
      while (end < rest_.size() && rest_[end] == ' ' && delimiter_ != ' ') ++end;
      if (end < rest_.size() && !ends_cell(rest_[end])) return false;
      cell = trim_cell(content);
      rest_.remove_prefix(end);
      line_ += line_ends;
      return true;
    }
    if (c == '\n' || c == '\r') {
      if (!multiline_ || quote != '"') return false;
      if (!reach.substr(at).starts_with("\r\n")) ++line_ends;
    }
    if (c == quote) ++at;
    content += c;
  }
  return false;
}

}  // namespace ratecount::tools
