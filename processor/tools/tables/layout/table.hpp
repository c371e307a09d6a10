#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/error.hpp"
#include "processor/tools/tables/layout/header.hpp"
#include "processor/tools/tables/layout/rows.hpp"
#include "processor/tools/tables/layout/time_columns.hpp"
#include "processor/tools/tables/options.hpp"

namespace ratecount::tools {

/// Where things are in a table of timed values.
struct TableLayout {
  RowReader rows;  ///< At the first row of data.
  Header header;
  TimeColumns times;
  Column value;  ///< A first guess at the count or the address.
};

/// A table of timed values, whatever form and dialect it was saved in.
class Table {
 public:
  /// `name` stands for the file in messages. Throws UserError if the user named a column that it lacks.
  Table(TableLayout layout, std::string name, ColumnChoices choices);

  const Header& header() const { return layout_.header; }
  const TimeColumns& times() const { return layout_.times; }
  Column value_column() const { return layout_.value; }
  char delimiter() const { return layout_.rows.delimiter(); }
  const std::string& name() const { return name_; }

  /// Whether the user named a column for this role, or "none".
  bool is_chosen(std::string_view role) const { return choices_.contains(role); }
  /// That column if so, and `guess` if not.
  std::optional<Column> chosen_or(std::string_view role, std::optional<Column> guess) const;

  /// A reader at the first row, for next().
  RowReader rows() const { return layout_.rows; }
  /// The next row of data. Comments and repeats of the header are passed over.
  bool next(RowReader& rows, TableRow& row) const;

  /// The first rows, from which the meaning of the columns is judged.
  const std::vector<TableRow>& sample() const { return sample_; }
  /// The columns of the sample, apart from those of the time.
  const std::vector<Column>& other_columns() const { return other_columns_; }
  /// The share of the column's filled cells in the sample that pass the test; 0 if it has none.
  double share(Column column, bool (*test)(std::string_view cell)) const;
  /// The number of different values that the column has in the sample.
  std::size_t variety(Column column) const;

  UserError error(const std::string& cause, const std::string& remedy) const {
    return {name_, UserError(cause, remedy)};
  }
  UserError error_at(std::size_t line, const UserError& error) const;

 private:
  void check_choices(std::size_t width) const;

  TableLayout layout_;
  std::string name_;
  ColumnChoices choices_;
  std::vector<TableRow> sample_;
  std::vector<Column> other_columns_;
};

}  // namespace ratecount::tools
