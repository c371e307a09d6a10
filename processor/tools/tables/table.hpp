#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/error.hpp"
#include "processor/tools/tables/options.hpp"
#include "processor/tools/tables/rows.hpp"
#include "schemas/time.hpp"

namespace ratecount {

/// How to know the column that a table must have beside its time.
struct ValueColumn {
  /// Its usual names, the best first: in lower case, letters and digits only, with spaces between them.
  std::string_view names;
  /// Whether a cell could be its value, for a table whose header is missing or has other words.
  bool (*fits)(std::string_view cell);
  /// Whether a quoted cell may hold line ends. Not where strangers choose the text, as with networks' names.
  bool multiline = false;
};

/// A table of timed values, in whatever dialect it was saved. It borrows the text.
class Table {
 public:
  /// Finds the delimiter, the header below any titles, and the two columns. Absent if there are none.
  /// `name` stands for the file in messages.
  static std::optional<Table> open(std::string_view text, std::string_view name, const ValueColumn& value,
                                   const TableOptions& options);

  /// The next row of data. Comments and repeats of the header are passed over.
  bool next(TableRow& row) { return next_of(rows_, row); }

  /// The row's time; absent if unreadable. Throws UserError if it is ambiguous.
  std::optional<Time> time_of(const TableRow& row);
  /// The time as written, with its date, AM or PM and zone if those have columns of their own.
  std::string time_text(const TableRow& row) const;

  /// The column whose name comes first in `names`, a list like ValueColumn's. Never a percentage.
  std::optional<std::size_t> column(std::string_view names) const;
  bool is_named(std::size_t column, std::string_view names) const {
    return place_of(column, names).has_value();
  }
  std::size_t value_column() const { return value_; }
  /// Whether the value's column was known by its name rather than by its content.
  bool named() const { return named_; }
  bool is_time_column(const TableRow& row, std::size_t column) const;
  /// Empty where the header has none.
  std::string_view heading(std::size_t column) const {
    return column < header_.size() ? std::string_view(header_[column]) : std::string_view();
  }
  /// The number of columns that the header names; 0 without a header.
  std::size_t width() const { return header_.size(); }
  char delimiter() const { return rows_.delimiter(); }

  UserError error_at(std::size_t line, const UserError& error) const;

 private:
  explicit Table(RowReader rows) : rows_(rows), first_row_(rows) {}

  static std::optional<Table> by_header(RowReader rows, const ValueColumn& value);
  static std::optional<Table> by_content(RowReader rows, const ValueColumn& value);
  std::optional<std::size_t> place_of(std::size_t column, std::string_view names) const;
  void set_header(const TableRow& row);
  bool find_columns_in(const TableRow& row, const ValueColumn& value);
  bool next_of(RowReader& rows, TableRow& row) const;
  /// The columns that hold the AM or PM and the zone of the row's time.
  std::vector<std::size_t> clock_continuation(const TableRow& row) const;
  void learn_date_order();

  RowReader rows_;
  RowReader first_row_;
  std::vector<std::string> header_;
  std::size_t time_ = 0;
  std::optional<std::size_t> date_, half_day_, zone_;
  std::size_t value_ = 0;
  bool named_ = false;
  std::string name_;
  TableOptions options_;
  bool dates_surveyed_ = false;
};

}  // namespace ratecount
