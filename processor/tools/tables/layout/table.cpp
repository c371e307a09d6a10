#include "processor/tools/tables/layout/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace ratecount::tools {

Table::Table(TableLayout layout, std::string name, ColumnChoices choices)
    : layout_(std::move(layout)), name_(std::move(name)), choices_(std::move(choices)) {
  constexpr std::size_t kSampleRows = 2000;
  constexpr std::size_t kSampleColumns = 128;
  constexpr std::size_t kSampleCellBytes = 200;
  std::size_t width = header().width();
  RowReader reader = rows();
  for (TableRow row; sample_.size() < kSampleRows && next(reader, row);) {
    width = std::max(width, row.cells.size());
    TableRow& kept = sample_.emplace_back(TableRow{row.line});
    for (Column column = 0; column < std::min(row.cells.size(), kSampleColumns); ++column) {
      kept.cells.emplace_back(row.cell(column).substr(0, kSampleCellBytes));
    }
  }
  for (Column column = 0; column < std::min(width, kSampleColumns); ++column) {
    if (!sample_.empty() && !times().contains(sample_.front(), column)) other_columns_.push_back(column);
  }
  check_choices(width);
}

void Table::check_choices(std::size_t width) const {
  for (const auto& [role, choice] : choices_) {
    const bool optional = role != "time" && role != "people" && role != "address";
    if (role == "sheet" || (optional && choice == "none")) continue;
    if (header().find_choice(choice).value_or(width) < width) continue;
    std::vector<std::string> labels;
    for (Column column = 0; column < std::min<std::size_t>(width, 30); ++column) {
      labels.push_back(header().label(column));
    }
    throw error(fmt::format("there is no column \"{}\" for --columns {}", choice, role),
                fmt::format("Give the heading or the number of one of these: {}", fmt::join(labels, ", ")));
  }
}

std::optional<Column> Table::chosen_or(std::string_view role, std::optional<Column> guess) const {
  const auto choice = choices_.find(role);
  return choice == choices_.end() ? guess : header().find_choice(choice->second);
}

bool Table::next(RowReader& rows, TableRow& row) const {
  const std::string_view time_heading = header().heading(times().time());
  while (rows.next(row)) {
    const bool header_again = !time_heading.empty() && row.cell(times().time()) == time_heading;
    if (!row.is_comment() && !header_again) return true;
  }
  return false;
}

double Table::share(Column column, bool (*test)(std::string_view cell)) const {
  double filled = 0;
  double passed = 0;
  for (const TableRow& row : sample_) {
    if (row.cell(column).empty()) continue;
    ++filled;
    if (test(row.cell(column))) ++passed;
  }
  return passed / std::max(filled, 1.0);
}

std::size_t Table::variety(Column column) const {
  std::set<std::string_view> values;
  for (const TableRow& row : sample_) values.insert(row.cell(column));
  values.erase("");
  return values.size();
}

UserError Table::error_at(std::size_t line, const UserError& error) const {
  return {fmt::format("{}:{}", name_, line), error};
}

}  // namespace ratecount::tools
