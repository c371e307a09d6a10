#pragma once

#include <deque>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/error.hpp"
#include "processor/tools/tables/header.hpp"
#include "processor/tools/tables/options.hpp"

namespace ratecount::tools {

using CellTest = std::function<bool(const Cell&)>;
using ColumnTest = std::function<bool(Column)>;

/// What a column can be for.
struct Role {
  std::string_view name;     ///< As --columns calls it.
  std::string_view content;  ///< For messages, such as "the time".
  /// Whether columns with the same cells are one candidate. Two counts may be equal, and still be two groups.
  bool merges_copies = true;
  /// Says more about several candidates. May be empty.
  std::function<std::string(const std::vector<Column>&)> hint;
};

/// The rows below a header, whatever form they were saved in. It owns the two general rules: choose() for a
/// role that several columns could fill, and cell_error() for a cell that cannot be read.
class Table {
 public:
  struct Origin {
    std::string name;    ///< Stands for the file in messages.
    std::string sheet;   ///< Of a workbook.
    char delimiter = 0;  ///< Of delimited text.
    bool json = false;
  };

  /// Throws UserError if the user named a column that it lacks.
  Table(Origin origin, Header header, RowSource rows, ColumnChoices choices);

  const Origin& origin() const { return origin_; }
  const std::string& name() const { return origin_.name; }
  const Header& header() const { return header_; }
  /// Of the header, or else of the rows in which no name holds the delimiter.
  std::size_t width() const { return width_; }

  /// The next row of data. Comments and repeats of the header are passed over.
  bool next(Row& row);
  /// The row that next() gives after this many others. Null beyond the end, or beyond kMostTextInMemory.
  const Row* peek(std::size_t ahead);

  /// The first rows, from which the meaning of the columns is judged.
  const std::vector<Row>& sample() const { return sample_; }
  /// The share of the column's first `most` filled cells that pass the test; 0 if it has none.
  double share(Column column, const CellTest& test, std::size_t most = kSampleRows) const;
  /// The number of different values that the column has in the sample.
  std::size_t variety(Column column) const;
  /// Whether the first column counts the rows, as R and pandas make it do.
  bool numbers_its_rows() const;

  /// The columns without a role that pass the test.
  std::vector<Column> free_columns(const ColumnTest& test = [](Column /*column*/) { return true; }) const;
  void take(Column column) { taken_.push_back(column); }
  /// Whether the user named a column for this role, or "none".
  bool is_chosen(std::string_view role) const { return choices_.contains(role); }
  /// Takes the column that the user named. Otherwise the candidates are the free columns that pass the first
  /// test that any of them passes. It takes a single one, and for several throws UserError, which lists them.
  std::optional<Column> choose(const Role& role, std::initializer_list<ColumnTest> tests);
  /// The same, but it also throws if there is none.
  Column require(const Role& role, std::initializer_list<ColumnTest> tests);

  /// Such as `tally.csv:3: "ten" in "Count" is not a number`, where `fault` is the part from "is" on.
  std::string describe_cell(const Row& row, Column column, std::string_view fault) const;
  UserError cell_error(const Row& row, Column column, std::string_view fault,
                       const std::string& remedy) const {
    return {describe_cell(row, column, fault), remedy};
  }
  UserError error(const std::string& cause, const std::string& remedy) const {
    return {name() + ": " + cause, remedy};
  }
  /// Such as "tally.csv:3".
  std::string place(std::size_t line) const { return name() + ':' + std::to_string(line); }

 private:
  static constexpr std::size_t kSampleRows = 2000;
  static constexpr std::size_t kSampleColumns = 128;

  bool repeats_header(const Row& row) const;
  bool read(Row& row);
  void measure_width();
  std::string all_labels() const;

  Origin origin_;
  Header header_;
  RowSource rows_;
  ColumnChoices choices_;
  std::deque<Row> ahead_;
  std::size_t bytes_ahead_ = 0;
  std::vector<Row> sample_;
  std::size_t width_ = 0;
  std::vector<Column> taken_;
};

}  // namespace ratecount::tools
