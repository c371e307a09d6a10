#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "processor/tools/tables/layout/table.hpp"

namespace ratecount::tools {

/// How to know the column that a table must have beside its time.
struct ValueColumn {
  std::string_view role;   ///< As --columns calls it.
  std::string_view names;  ///< Its usual names, the best first. See Header.
  /// Whether a cell could be its value, for a table whose header is missing or has other words.
  bool (*fits)(std::string_view cell);
  /// The same for a rarer kind of value, which is sought only where nothing else is found. May be null.
  bool (*fits_at_need)(std::string_view cell) = nullptr;
  /// Whether a quoted cell may hold line ends. Not where strangers choose the text, as with networks' names.
  bool multiline = false;
};

/// Delimited text, as it came or as another form was converted.
struct DelimitedText {
  std::shared_ptr<TableText> text;
  std::string_view delimiters;  ///< Those to try; empty for the usual ones.
  std::size_t first_line = 1;   ///< 0 where the header is no line of the user's file.
};

/// Finds the delimiter, the header below any titles, and the columns of the time and the value.
std::optional<TableLayout> find_layout(const DelimitedText& text, const ValueColumn& value,
                                       const ColumnChoices& choices);

/// The same for a table whose times lack a date or a time of day, so that its reader can say what is wrong.
std::optional<TableLayout> find_layout_with_partial_times(const DelimitedText& text, const ValueColumn& value,
                                                          const ColumnChoices& choices);

}  // namespace ratecount::tools
