#include "processor/tools/tables/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {

Table::Table(Origin origin, Header header, RowSource rows, ColumnChoices choices)
    : origin_(std::move(origin)),
      header_(std::move(header)),
      rows_(std::move(rows)),
      choices_(std::move(choices)) {
  while (const Row* row = sample_.size() < kSampleRows ? peek(sample_.size()) : nullptr) {
    sample_.push_back(*row);
    if (row->cells.size() > kSampleColumns)
      sample_.back().cells = std::vector(row->cells.begin(), row->cells.begin() + kSampleColumns);
  }
  measure_width();
  for (const auto& [role, choice] : choices_) {
    if (role == "sheet" || (choice == "none" && !is_one_of("time people address", role))) continue;
    const Column column = header_.find_choice(choice).value_or(kMostTableColumns);
    if (column >= width_ &&
        std::ranges::none_of(sample_, [&](const Row& row) { return is_filled(row[column]); })) {
      throw error(fmt::format("there is no column \"{}\" for --columns {}", choice, role),
                  "Give the heading or the number of one of these: " + all_labels());
    }
    take(column);
  }
}

void Table::measure_width() {
  width_ = header_.width();
  if (width_ > 0 || sample_.empty()) return;
  // A few rows may be cut short, and many may be too wide.
  std::vector<std::size_t> widths(sample_.size());
  std::ranges::transform(sample_, widths.begin(), [](const Row& row) { return row.cells.size(); });
  std::ranges::sort(widths);
  width_ = widths[std::min(widths.size() / 10 + 1, widths.size() - 1)];
}

/// Files are joined with their headers. Below other headings, the same columns would hold other things.
bool Table::repeats_header(const Row& row) const {
  if (!header_.has(row[1].text) || (is_filled(row[0]) && !header_.has(row[0].text))) return false;
  if (header_.agrees_with(Header(row))) return true;
  if (std::ranges::any_of(row.cells, starts_with_digit)) return false;
  throw UserError(place(row.line) + ": the headings differ from those at the top",
                  "Give all rows the same columns, or keep each part in a file of its own");
}

bool Table::read(Row& row) {
  while (rows_(row)) {
    if (!repeats_header(row) && (origin_.json || !row.is_comment())) return true;
  }
  return false;
}

bool Table::next(Row& row) {
  if (ahead_.empty()) return read(row);
  row = std::move(ahead_.front());
  ahead_.pop_front();
  return true;
}

const Row* Table::peek(std::size_t ahead) {
  for (Row row; ahead_.size() <= ahead; ahead_.push_back(row)) {
    if (bytes_ahead_ > kMostTextInMemory || !read(row)) return nullptr;
    for (const Cell& cell : row.cells) bytes_ahead_ += sizeof(Cell) + cell.text.size();
  }
  return &ahead_[ahead];
}

double Table::share(Column column, const CellTest& test, std::size_t most) const {
  std::size_t filled = 0;
  double passed = 0;
  for (const Row& row : sample_) {
    if (!is_filled(row[column])) continue;
    if (test(row[column])) ++passed;
    if (++filled == most) break;
  }
  return filled == 0 ? 0 : passed / static_cast<double>(filled);
}

std::size_t Table::variety(Column column) const {
  std::set<std::string_view> values;
  for (const Row& row : sample_) values.insert(row[column].text);
  values.erase("");
  return values.size();
}

bool Table::numbers_its_rows() const {
  if (sample_.size() < 2) return false;
  double expected = sample_[0][0].number() == 0 ? 0 : 1;
  return std::ranges::all_of(sample_, [&](const Row& row) { return row[0].number() == expected++; });
}

std::vector<Column> Table::free_columns(const ColumnTest& test) const {
  std::vector<Column> columns;
  for (Column column = 0; column < width_; ++column) {
    if (std::ranges::count(taken_, column) == 0 && test(column)) columns.push_back(column);
  }
  return columns;
}

std::optional<Column> Table::choose(const Role& role, std::initializer_list<ColumnTest> tests) {
  if (const auto choice = choices_.find(role.name); choice != choices_.end())
    return header_.find_choice(choice->second);
  for (const ColumnTest& test : tests) {
    const std::vector<Column> candidates = free_columns(test);
    if (candidates.empty()) continue;
    const auto is_copy = [&](Column column) {
      return std::ranges::all_of(sample_,
                                 [&](const Row& row) { return row[column].text == row[candidates[0]].text; });
    };
    if (candidates.size() > 1 && !(role.merges_copies && std::ranges::all_of(candidates, is_copy))) {
      throw error(fmt::format("several columns could hold {}: {}{}", role.content, header_.labels(candidates),
                              role.hint ? role.hint(candidates) : ""),
                  fmt::format("Name the right one with --columns {}={}", role.name,
                              header_.width() > 0 ? "HEADING" : "NUMBER"));
    }
    take(candidates[0]);
    return candidates[0];
  }
  return {};
}

Column Table::require(const Role& role, std::initializer_list<ColumnTest> tests) {
  if (const std::optional<Column> column = choose(role, tests)) return *column;
  throw error(
      fmt::format("there is no column for {} among {}", role.content, all_labels()),
      fmt::format("Add one, or name it with --columns {}=HEADING{}", role.name,
                  origin_.json ? ". If the rows are in a list inside the JSON objects, bring them out "
                                 "with a command such as `jq -c '.rows[]'`"
                               : ""));
}

std::string Table::describe_cell(const Row& row, Column column, std::string_view fault) const {
  if (!is_filled(row[column]))
    return fmt::format("{}: the cell in {} is empty", place(row.line), header_.label(column));
  return fmt::format("{}: {} in {} {}", place(row.line), quote_cell(row[column].text), header_.label(column),
                     fault);
}

std::string Table::all_labels() const {
  std::vector<Column> columns(std::min(width_, kSampleColumns));
  std::iota(columns.begin(), columns.end(), 0);
  return header_.labels(columns);
}

}  // namespace ratecount::tools
