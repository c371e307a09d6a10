#include "processor/tools/tables/head_counts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "processor/counting/result.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/counts/count_checks.hpp"
#include "processor/tools/tables/counts/count_columns.hpp"
#include "processor/tools/tables/open_table.hpp"
#include "processor/tools/tables/times/time_reader.hpp"
#include "sniffer/capture/input_file.hpp"

namespace ratecount::tools {
namespace {

bool means_unknown(std::string_view cell) {
  return cell.empty() ||
         is_one_of("- -- \u2013 \u2014 ? na n/a #n/a nan null none unknown unavailable", ascii_lower(cell));
}

/// The mark of a number such as 1,234 or 1.234, which may divide thousands or decimals.
std::optional<char> doubtful_mark(std::string_view cell) {
  const std::size_t mark = cell.find_first_of(".,");
  if (mark == 0 || mark > 3 || cell.size() != mark + 4 || cell.starts_with('0')) return {};
  return is_all_digits(cell.substr(mark + 1)) ? std::optional(cell[mark]) : std::nullopt;
}

/// Our own export marks its spot counts, and Home Assistant's history has a row for each change.
HeadCounts::Form stated_form(const Table& table) {
  const auto kind = table.header().find("kind");
  if (kind && table.share(*kind, [](std::string_view cell) { return cell == "spot"; }) == 1) {
    return HeadCounts::Form::spot;
  }
  return table.header().find("lastchanged") ? HeadCounts::Form::series : HeadCounts::Form::unstated;
}

/// Reads the rows of one table, and refuses what it would have to guess.
class HeadCountReader {
 public:
  HeadCountReader(const Table& table, const TableOptions& options)
      : table_(table),
        area_(ascii_lower(options.area)),
        count_(find_count_column(table, options.area)),
        place_column_(find_place_column(table, count_, options.area)),
        times_(table, options) {}

  HeadCounts read() {
    survey();
    std::vector<CountedRow> rows = read_rows();
    if (rows.empty()) return {};
    if (rows.front().count.time > rows.back().count.time) std::ranges::reverse(rows);
    std::ranges::stable_sort(rows, {}, [](const CountedRow& row) { return row.count.time; });
    for (std::string& warning : check_head_counts(table_, count_, rows))
      warnings_.push_back(std::move(warning));

    HeadCounts counts{.form = stated_form(table_),
                      .names_area = places_.contains(area_) || table_.header().find_heading(area_) == count_};
    counts.rows.reserve(rows.size());
    // Of rows with the same time, the one written later holds.
    for (const auto& [count, line] : rows) {
      if (!counts.rows.empty() && counts.rows.back().time == count.time) counts.rows.pop_back();
      counts.rows.push_back(count);
    }
    counts.report = {describe(counts.rows), std::move(warnings_)};
    return counts;
  }

 private:
  static constexpr std::size_t kMostNamed = 8;

  [[noreturn]] void fail(const TableRow& row, const std::string& cause, const std::string& remedy) const {
    throw table_.error_at(row.line, UserError(cause, remedy));
  }

  std::string place_of(const TableRow& row) const {
    return place_column_ ? ascii_lower(row.cell(*place_column_)) : "";
  }

  /// Learns what any row may show: the decimal mark, and which places there are.
  void survey() {
    RowReader reader = table_.rows();
    std::size_t second_place_line = 0;
    for (TableRow row; table_.next(reader, row);) {
      if (++all_rows_ > kMostHeadCounts) {
        fail(row, "there are more than the limit of 5 million head counts",
             "Keep one count a minute, or fewer");
      }
      const std::string_view cell = row.cell(count_);
      const std::size_t mark = cell.find_last_of(".,");
      if (mark != std::string_view::npos && !doubtful_mark(cell) &&
          plain_number(cell).value_or("").find('.') != std::string::npos) {
        decimal_mark_ = cell[mark];
      }
      std::string place = place_of(row);
      if (place.empty() || places_.contains(place) || is_remark(row)) continue;
      if (places_.size() < kMostNamed || place == area_) places_.insert(std::move(place));
      if (places_.size() == 2) second_place_line = row.line;
    }
    if (places_.size() < 2 || places_.contains(area_)) return;
    std::vector<std::string> quoted(places_.size());
    std::ranges::transform(places_, quoted.begin(), quote_cell);
    fail({second_place_line},
         fmt::format("{} names several places, such as {}", table_.header().label(*place_column_),
                     fmt::join(quoted, ", ")),
         "Choose one with --area NAME, or keep one file for each area. If they are one place, give --columns "
         "area=none");
  }

  std::vector<CountedRow> read_rows() {
    std::vector<CountedRow> rows;
    rows.reserve(all_rows_);
    RowReader reader = table_.rows();
    std::string place;
    std::size_t remarks = 0;
    for (TableRow row; table_.next(reader, row);) {
      // As in merged cells, a place holds until the next is named.
      if (std::string named = place_of(row); !named.empty()) place = std::move(named);
      if (places_.size() > 1 && place != area_) continue;
      if (const std::optional<Time> time = times_.read(row)) {
        check_extra_numbers(row);
        rows.push_back({{*time, count_of(row)}, row.line});
      } else if (!is_remark(row)) {
        throw times_.diagnose(row).value_or(table_.error_at(
            row.line, UserError(fmt::format("{} is not a date with a time of day",
                                            quote_cell(table_.times().text(row))),
                                "Write it like 2024-03-14T13:00:00Z or 2024-03-14 14:00 +01:00")));
      } else if (row.cell(count_).find('%') != std::string_view::npos && rows.empty() &&
                 !table_.is_chosen("people")) {
        fail(row, fmt::format("{} holds percentages", table_.header().label(count_)),
             "Give the number of people");
      } else if (++remarks <= kMostNamed) {
        warnings_.push_back(
            fmt::format("{}:{}: this row has no time and is left out.", table_.name(), row.line));
      }
    }
    return rows;
  }

  /// A total, a note or a row of units.
  bool is_remark(const TableRow& row) const {
    const std::string time = table_.times().text(row);
    const std::string label = ascii_lower(row.cell(0).substr(0, row.cell(0).find_first_of(": ")));
    if (is_one_of("total sum mean average max maximum", label)) return !read_written_time(time);
    return !number_in_cell(row.cell(count_)) && (time.empty() || !is_ascii_digit(time.front())) &&
           !read_written_time(time);
  }

  /// A decimal comma between commas would otherwise lose its decimals, or move the later cells.
  void check_extra_numbers(const TableRow& row) const {
    const std::size_t width = table_.header().width();
    if (width == 0 && table_.is_chosen("people")) return;
    for (Column at = std::max(width, count_ + 1); at < row.cells.size(); ++at) {
      if (table_.times().contains(row, at) || at == place_column_ || !number_in_cell(row.cell(at))) continue;
      fail(row, "the row has more numbers than the table has columns",
           "Write the count with a decimal point, or put it in quotes");
    }
  }

  std::optional<double> count_of(const TableRow& row) const {
    const std::string_view cell = row.cell(count_);
    if (means_unknown(cell)) return {};
    std::string text(cell);
    if (const auto mark = doubtful_mark(cell); mark && decimal_mark_) {
      if (mark != decimal_mark_) std::erase(text, *mark);
    } else if (mark && (mark != '.' || table_.delimiter() != ',')) {
      fail(row, fmt::format("the mark in {} may divide thousands or decimals", quote_cell(cell)),
           "Write the count without a thousands mark, or with fewer decimals");
    }
    const std::optional<double> count = number_in_cell(text);
    if (!count || !is_possible_count(*count)) {
      fail(row,
           fmt::format("{} is not a number of people{}", quote_cell(cell),
                       count && *count < 0 ? ", but may be a change at a door" : ""),
           fmt::format(
               "Write the number present, from 0 to {:.0f}, or leave the cell blank where it is unknown",
               kMostPeople));
    }
    return count;
  }

  std::string describe(const std::vector<HeadCount>& rows) const {
    const Header& header = table_.header();
    const auto unknown = std::ranges::count_if(rows, [](const HeadCount& row) { return !row.people; });
    const std::string place = places_.size() > 1 ? area_ : places_.empty() ? "" : *places_.begin();
    return fmt::format(
        "{}: {}, people from {}{}; {} of {} rows used{}", table_.name(), times_.describe(),
        header.label(count_),
        place.empty() ? "" : fmt::format(" where {} is {}", header.label(*place_column_), quote_cell(place)),
        rows.size(), all_rows_, unknown == 0 ? "" : fmt::format(", {} with an unknown count", unknown));
  }

  const Table& table_;
  std::string area_;
  Column count_;
  std::optional<Column> place_column_;
  TimeReader times_;
  std::size_t all_rows_ = 0;
  std::optional<char> decimal_mark_;  ///< Where a count such as 2,5 shows it.
  std::set<std::string> places_;      ///< The first few, and the area if it is there.
  std::vector<std::string> warnings_;
};

HeadCounts head_counts_in(ByteSource bytes, const std::string& name, const TableOptions& options) {
  const std::optional<Table> table =
      open_table(std::move(bytes), name, kCountColumn, options.head_count_columns, options.area);
  HeadCounts counts = table ? HeadCountReader(*table, options).read() : HeadCounts{};
  if (std::ranges::none_of(counts.rows, [](const HeadCount& row) { return row.people.has_value(); })) {
    throw UserError(fmt::format("{} has no row with a time and a head count", name),
                    "Give it the header time,people and rows like 2024-03-14T13:00:00Z,17");
  }
  counts.names_area |=
      !options.area.empty() && ascii_lower(table->name()).ends_with(ascii_lower(quote_cell(options.area)));
  return counts;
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
  sniffer::InputFile file(path);
  const auto read = [&](std::span<char> buffer) {
    const std::size_t size = file.read(buffer);
    if (size > 0 || file.problem().empty()) return size;
    throw UserError(fmt::format("cannot read {}: {}", file.name(), file.problem()), "Copy it again");
  };
  return head_counts_in(read, file.name(), options);
}

HeadCounts parse_head_counts(std::string bytes, std::string_view name, const TableOptions& options) {
  return head_counts_in(bytes_from(std::move(bytes)), std::string(name), options);
}

}  // namespace ratecount::tools
