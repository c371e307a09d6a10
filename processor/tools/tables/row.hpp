#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {

using Column = std::size_t;  ///< From 0.

/// Delimited text has only text cells. JSON also has numbers and lists of them, and a workbook has numbers,
/// percentages, dates and times.
struct Cell {
  enum class Kind : std::uint8_t { text, number, numbers, percentage, date, time };

  std::string text;  ///< For the other kinds, only how messages and headings show the value.
  Kind kind = Kind::text;
  double value = 0;  ///< Of several numbers, the first. For a date or a time, a spreadsheet's days.

  static Cell of_number(double value) { return {fmt::format("{}", value), Kind::number, value}; }

  std::optional<double> number() const {
    if (kind == Kind::text) return number_in_cell(text);
    return kind == Kind::number ? std::optional(value) : std::nullopt;
  }
};

inline bool is_number(const Cell& cell) { return cell.number().has_value(); }
inline bool is_filled(const Cell& cell) { return !cell.text.empty(); }
inline bool starts_with_digit(const Cell& cell) { return is_filled(cell) && is_ascii_digit(cell.text[0]); }

/// Why a cell cannot be read: the rest of a sentence about that cell, and a remedy.
struct CellFault {
  std::string fault;
  std::string remedy;
};

struct Row {
  std::size_t line = 0;  ///< Where it starts, from 1. In JSON, the object's number.
  std::vector<Cell> cells;
  bool is_invalid_json = false;  ///< Such a row has no cells.

  /// Empty beyond the row's end.
  const Cell& operator[](Column column) const {
    static const Cell empty;
    return column < cells.size() ? cells[column] : empty;
  }
  /// Without empty cells at the end.
  std::size_t width() const {
    return static_cast<std::size_t>(cells.rend() - std::find_if(cells.rbegin(), cells.rend(), is_filled));
  }
  bool is_comment() const { return (*this)[0].text.starts_with('#') && cells[0].text != "#N/A"; }
};

/// Reads the next row, and returns false at the end. Throws UserError beyond the limits.
using RowSource = std::function<bool(Row&)>;

}  // namespace ratecount::tools
