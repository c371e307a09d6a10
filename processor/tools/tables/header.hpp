#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/row.hpp"

namespace ratecount::tools {

/// The headings of a table; empty if it has none.
///
/// Lists of `names` and `words` are in lower case, letters and digits only, with spaces between the entries.
class Header {
 public:
  Header() = default;
  explicit Header(const Row& row);

  std::size_t width() const { return headings_.size(); }
  std::string_view heading(Column column) const {
    return column < width() ? std::string_view(headings_[column]) : std::string_view();
  }
  /// "room", "people" and "count" for "Room peopleCount".
  std::vector<std::string> words(Column column) const;

  bool has(std::string_view heading) const {
    return !heading.empty() && std::ranges::count(headings_, heading) > 0;
  }
  /// Whether both have the same headings, as far as the shorter one goes.
  bool agrees_with(const Header& other) const;

  /// The name of "Head count (people)" is "headcount".
  bool is_named(Column column, std::string_view names) const;
  bool has_word(Column column, std::string_view words) const;
  /// The first column with one of these names.
  std::optional<Column> find(std::string_view names) const;
  /// The column that the user means: by its heading in any letter case, or else by its number from 1.
  std::optional<Column> find_choice(std::string_view choice) const;

  /// For messages: the heading in quotes, or "column 3".
  std::string label(Column column) const;
  std::string labels(const std::vector<Column>& columns) const;

  void insert_unheaded_column() { headings_.emplace(headings_.begin()); }

 private:
  std::vector<std::string> headings_;
};

}  // namespace ratecount::tools
