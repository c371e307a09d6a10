#include "processor/tools/tables/head_counts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "common/files.hpp"
#include "common/log.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/table.hpp"
#include "processor/tools/tables/written_time.hpp"

namespace ratecount {
namespace {

// Headings of the count, the surest first. The vague ones pass only above the table's only numbers.
constexpr std::string_view kCountNames =
    "people persons headcount peoplecount personcount numberofpeople numpeople noofpeople occupants students "
    "personen personnes personas "
    "occupancy count counted attendance visitors truth groundtruth anzahl "
    "total n value devices";
constexpr std::string_view kLikelyNames = kCountNames.substr(
    kCountNames.find("occupancy "), kCountNames.find(" total") - kCountNames.find("occupancy "));
constexpr std::string_view kVagueNames = kCountNames.substr(kCountNames.find("total"));
constexpr ValueColumn kCountColumn{
    kCountNames, [](std::string_view cell) { return number_in_cell(cell).has_value(); }, true};
constexpr double kMostPeople = 1e7;

bool means_unknown(std::string_view cell) {
  return cell.empty() ||
         place_in("- -- \u2013 \u2014 ? na n/a #n/a nan null none unknown", ascii_lower(cell));
}

/// The mark of a number such as 1,234 or 1.234, which may divide thousands or decimals.
std::optional<char> doubtful_mark(std::string_view cell) {
  const std::size_t mark = cell.find_first_of(".,");
  if (mark == 0 || mark > 3 || cell.size() != mark + 4 || cell.starts_with('0')) return {};
  return is_all_digits(cell.substr(mark + 1)) ? std::optional(cell[mark]) : std::nullopt;
}

/// Reads the rows of one table, and refuses what it would have to guess.
class HeadCountReader {
 public:
  HeadCountReader(Table table, std::string_view name) : table_(std::move(table)), name_(name) {
    Table survey = table_;
    for (TableRow row; survey.next(row);) {
      const std::string_view cell = row.cell(table_.value_column());
      const bool has_decimals = plain_number(cell).value_or("").find('.') != std::string::npos;
      if (has_decimals && !doubtful_mark(cell)) decimal_mark_ = cell[cell.find_last_of(".,")];
    }
  }

  std::vector<HeadCount> read() {
    std::vector<HeadCount> rows;
    for (TableRow row; table_.next(row);) {
      if (is_remark(row)) {
        log_warning("{}:{}: this row has no time and is left out", name_, row.line);
        continue;
      }
      check_columns(row);
      rows.push_back({time_of(row), count_of(row)});
    }
    return rows;
  }

 private:
  [[noreturn]] void fail(const TableRow& row, const std::string& cause, const std::string& remedy) const {
    throw table_.error_at(row.line, UserError(cause, remedy));
  }

  /// A total, a note or a row of units.
  bool is_remark(const TableRow& row) const {
    const std::string time = table_.time_text(row);
    const std::string label = ascii_lower(row.cell(0).substr(0, row.cell(0).find_first_of(": ")));
    if (place_in("total sum mean average max maximum", label)) return !read_written_time(time);
    return !number_in_cell(row.cell(table_.value_column())) &&
           (time.empty() || !is_ascii_digit(time.front())) && !read_written_time(time);
  }

  /// Whether the numbers in this other column could as well be the count.
  bool rivals_the_count(std::size_t column) const {
    const std::size_t count = table_.value_column();
    if (!table_.named() || table_.is_named(count, kVagueNames)) return true;
    return table_.is_named(count, kLikelyNames) && table_.is_named(column, kLikelyNames);
  }

  void check_columns(const TableRow& row) {
    if (const std::string_view heading = table_.heading(table_.value_column());
        heading.find('%') != std::string_view::npos) {
      fail(row, fmt::format("the column {} holds percentages", quote_cell(heading)),
           "Give the number of people, under the heading \"people\"");
    }
    for (std::size_t at = 0; at < row.cells.size(); ++at) {
      if (at == table_.value_column() || table_.is_time_column(row, at) || !number_in_cell(row.cell(at)))
        continue;
      if (table_.named() && at >= table_.width()) {
        fail(row, "the row has more numbers than the header has columns",
             "Write the count with a decimal point, or put it in quotes");
      }
      if (rivals_the_count(at)) {
        fail(row, "several columns hold numbers that could be the count",
             "Give the right one the heading \"people\"");
      }
    }
    const std::string_view place = place_column_ ? row.cell(*place_column_) : "";
    if (place_.empty()) place_ = ascii_lower(place);
    if (!place.empty() && ascii_lower(place) != place_) {
      fail(row, fmt::format("{} is a second place in one table of head counts", quote_cell(place)),
           "Keep one file for each area");
    }
  }

  Time time_of(const TableRow& row) {
    if (const std::optional<Time> time = table_.time_of(row)) return *time;
    fail(row, fmt::format("{} is not a date with a time of day", quote_cell(table_.time_text(row))),
         "Write it like 2024-03-14T13:00:00Z or 2024-03-14 14:00 +01:00");
  }

  std::optional<double> count_of(const TableRow& row) const {
    const std::string_view cell = row.cell(table_.value_column());
    if (means_unknown(cell)) return {};
    std::string text(cell);
    if (const auto mark = doubtful_mark(cell); mark && decimal_mark_) {
      if (mark != decimal_mark_) std::erase(text, *mark);
    } else if (mark && (mark != '.' || table_.delimiter() != ',')) {
      fail(row, fmt::format("the mark in {} may divide thousands or decimals", quote_cell(cell)),
           "Write the count without a thousands mark, or with fewer decimals");
    }
    const std::optional<double> count = number_in_cell(text);
    if (!count || *count < 0 || *count > kMostPeople) {
      fail(row, fmt::format("{} is not a number of people", quote_cell(cell)),
           "Write a count of 0 or more, or leave the cell blank where it is unknown");
    }
    return count;
  }

  Table table_;
  std::string_view name_;
  std::optional<char> decimal_mark_;  ///< Where a count such as 2,5 shows it.
  std::optional<std::size_t> place_column_ = table_.column("area room location");
  std::string place_;
};

/// Of rows with the same time, the one written later holds.
std::vector<HeadCount> in_time_order(std::vector<HeadCount> rows) {
  if (rows.front().time > rows.back().time) std::ranges::reverse(rows);
  std::ranges::stable_sort(rows, {}, &HeadCount::time);
  std::vector<HeadCount> distinct;
  for (const HeadCount& row : rows) {
    if (!distinct.empty() && distinct.back().time == row.time) distinct.pop_back();
    distinct.push_back(row);
  }
  return distinct;
}

}  // namespace

std::optional<double> HeadCounts::mean(Time from, Time to) const {
  if (rows.empty() || to <= from || from < rows.front().time || to > rows.back().time) return {};
  double total = 0;
  for (auto row = std::ranges::upper_bound(rows, from, {}, &HeadCount::time) - 1; row->time < to; ++row) {
    if (!row->people) return {};
    total += *row->people * to_seconds(std::min(to, row[1].time) - std::max(from, row->time));
  }
  return total / to_seconds(to - from);
}

bool HeadCounts::look_like_spot_counts() const {
  const auto close = [](const HeadCount& a, const HeadCount& b) {
    return b.time - a.time < std::chrono::minutes{10};
  };
  return rows.size() <= 20 && std::ranges::adjacent_find(rows, close) == rows.end() &&
         std::ranges::all_of(rows, [](const HeadCount& row) { return row.people.has_value(); });
}

HeadCounts read_head_counts(const std::filesystem::path& path, const TableOptions& options) {
  return parse_head_counts(read_file(path, "head-count file"), path.string(), options);
}

HeadCounts parse_head_counts(std::string bytes, std::string_view name, const TableOptions& options) {
  const std::string text = decode_text(std::move(bytes));
  std::optional<Table> table = Table::open(text, name, kCountColumn, options);
  std::vector<HeadCount> rows;
  if (table) rows = HeadCountReader(std::move(*table), name).read();
  if (std::ranges::none_of(rows, [](const HeadCount& row) { return row.people.has_value(); })) {
    throw UserError(fmt::format("{} has no row with a time and a head count", name),
                    "Save it as CSV with the header time,people and rows like 2024-03-14T13:00:00Z,17");
  }
  return {in_time_order(std::move(rows))};
}

}  // namespace ratecount
