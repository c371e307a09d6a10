#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {

using Column = std::size_t;  ///< From 0.

/// The headings of a table; empty if it has none.
///
/// Lists of `names` and `words` are in lower case, letters and digits only, with spaces between the entries.
class Header {
 public:
  Header() = default;
  explicit Header(std::vector<std::string> headings);

  /// The number of columns that it names.
  std::size_t width() const { return headings_.size(); }
  std::string_view heading(Column column) const {
    return column < width() ? std::string_view(headings_[column]) : std::string_view();
  }
  /// "headcount" for "Head count (people)".
  std::string name(Column column) const;
  /// "room", "people" and "count" for "Room peopleCount".
  std::vector<std::string> words(Column column) const;

  bool is_named(Column column, std::string_view names) const;
  bool has_word(Column column, std::string_view words) const;
  bool is_percentage(Column column) const;

  /// The column before `end` whose name comes first in `names`. Never a percentage.
  std::optional<Column> find(std::string_view names, Column end = kMostTableColumns) const;
  /// The column with just this heading, in any letter case.
  std::optional<Column> find_heading(std::string_view heading) const;
  /// The column that the user means: by its heading, or else by its number from 1.
  std::optional<Column> find_choice(std::string_view choice) const;

  /// For messages: the heading in quotes, or "column 3".
  std::string label(Column column) const;

 private:
  std::vector<std::string> headings_;
};

}  // namespace ratecount::tools
