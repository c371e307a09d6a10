#include "processor/tools/tables/head_counts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "processor/counting/result.hpp"
#include "processor/tools/tables/counts/counts.hpp"
#include "processor/tools/tables/limits.hpp"
#include "processor/tools/tables/pattern.hpp"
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
  static const Pattern kDoubtful(R"([1-9]\d{0,2}[.,]\d{3})");
  return cell.size() > 4 && match(cell, kDoubtful) ? std::optional(cell[cell.size() - 4]) : std::nullopt;
}

/// The mark of a count such as 2,5, which shows how the table writes decimals.
std::optional<char> decimal_mark(const Table& table, Column count) {
  for (const Row& row : table.sample()) {
    const Cell& cell = row[count];
    const std::size_t mark = cell.text.find_last_of(".,");
    if (cell.kind != Cell::Kind::text || mark == std::string::npos || doubtful_mark(cell.text)) continue;
    if (is_number(cell) && cell.text.find(cell.text[mark]) == mark) return cell.text[mark];
  }
  return {};
}

/// Our own export marks its spot counts, and Home Assistant's history has a row for each change.
HeadCounts::Form stated_form(const Table& table) {
  const auto kind = table.header().find("kind");
  if (kind && table.share(*kind, [](const Cell& cell) { return cell.text == "spot"; }) == 1)
    return HeadCounts::Form::spot;
  return table.header().find("lastchanged") ? HeadCounts::Form::series : HeadCounts::Form::unstated;
}

/// Reads the rows of one table, and refuses what it would have to guess.
class HeadCountReader {
 public:
  HeadCountReader(Table& table, const TableOptions& options)
      : table_(table),
        area_(ascii_lower(options.area)),
        times_(table, options),
        count_(take_count_column(table, options.area)),
        place_columns_(take_place_columns(table, options.area)),
        place_(place_columns_.size()),
        decimal_mark_(decimal_mark(table, count_)) {}

  HeadCounts read() && {
    for (Row row; table_.next(row);) add(row);
    if (found_.places.size() > 1) refuse_places();
    if (found_.error) throw UserError(*found_.error);
    std::vector<CountedRow>& rows = found_.rows;
    if (rows.empty()) return {};
    for (const Row& remark : found_.remarks) refuse_second_table(table_, remark.line, rows);
    if (rows.front().time() > rows.back().time()) std::ranges::reverse(rows);
    std::ranges::stable_sort(rows, {}, &CountedRow::time);
    std::vector<std::string> warnings = check_head_counts(table_, count_, rows);
    for (const Row& remark : found_.remarks) {
      warnings.push_back(fmt::format("{}: the row with {} has no time and is left out.",
                                     table_.place(remark.line),
                                     quote_cell(std::ranges::find_if(remark.cells, is_filled)->text)));
    }

    const auto is_area = [&](std::string_view name) { return !area_.empty() && ascii_lower(name) == area_; };
    HeadCounts counts{.form = stated_form(table_),
                      .names_area = found_.of_area || is_area(table_.header().heading(count_)) ||
                                    is_area(table_.origin().sheet)};
    counts.rows.reserve(rows.size());
    // Of rows with the same time, the one written later holds.
    for (const auto& [count, line] : rows) {
      if (!counts.rows.empty() && counts.rows.back().time == count.time) counts.rows.pop_back();
      counts.rows.push_back(count);
    }
    counts.report = {describe(counts.rows), std::move(warnings)};
    return counts;
  }

 private:
  static constexpr std::size_t kMostNamed = 8;

  /// What the rows of the area give, or all rows as long as none has named it.
  struct Found {
    bool of_area = false;
    std::vector<CountedRow> rows;
    std::vector<Row> remarks;        ///< The first few.
    std::optional<UserError> error;  ///< The first. It waits, since its row may prove to be of another place.
    std::set<std::string> places;    ///< The first few, in quotes.
    std::size_t second_place_line = 0;
  };

  void add(const Row& row) {
    if (++all_rows_ > kMostHeadCounts) {
      throw UserError(table_.place(row.line) + ": there are more than the limit of 5 million head counts",
                      "Keep one count a minute, or fewer");
    }
    if (row.is_invalid_json) {
      throw UserError(table_.place(row.line) + ": this object is not valid JSON",
                      "Mend or remove it. An unknown count is null, since JSON has no NaN");
    }
    // As in merged cells, a place holds until the next is named.
    for (std::size_t at = 0; at < place_.size(); ++at) {
      if (is_filled(row[place_columns_[at]])) place_[at] = ascii_lower(row[place_columns_[at]].text);
    }
    const bool of_area = !area_.empty() && std::ranges::count(place_, area_) > 0;
    if (of_area && !found_.of_area) found_ = {.of_area = true};
    if (of_area != found_.of_area) return;
    if (is_remark(row)) {
      if (found_.remarks.size() < kMostNamed && std::ranges::any_of(row.cells, is_filled))
        found_.remarks.push_back(row);
      return;
    }
    note_place(row);
    try {
      if (!found_.error) found_.rows.push_back({head_count_in(row), row.line});
    } catch (const UserError& error) {
      found_.error = error;
    }
  }

  void note_place(const Row& row) {
    if (place_ == noted_place_ || found_.places.size() == kMostNamed ||
        std::ranges::all_of(place_, &std::string::empty))
      return;
    noted_place_ = place_;
    std::string quoted;
    for (const std::string& part : place_) quoted += (quoted.empty() ? "" : " ") + quote_cell(part);
    if (found_.places.insert(quoted).second && found_.places.size() == 2) found_.second_place_line = row.line;
  }

  [[noreturn]] void refuse_places() const {
    throw UserError(
        fmt::format("{}: there are several places in {}, such as {}", table_.place(found_.second_place_line),
                    table_.header().labels(place_columns_),
                    in_words({found_.places.begin(), found_.places.end()})),
        "Choose one with --area NAME, or keep one file for each area. If they are one place, give --columns "
        "area=none");
  }

  /// A total, a note or a row of units.
  bool is_remark(const Row& row) const {
    const std::string label = ascii_lower(row[0].text.substr(0, row[0].text.find_first_of(": ")));
    const bool is_note = !is_number(row[count_]) && !starts_with_digit(row[times_.column()]);
    return (is_note || is_one_of("total sum mean average max maximum", label)) &&
           !times_.written(row).is_whole();
  }

  HeadCount head_count_in(const Row& row) {
    refuse_extra_cells(row);
    const std::optional<Time> time = times_.read(row);
    if (time) return {*time, people_in(row)};
    const auto [column, error] = times_.diagnose(row);
    throw table_.cell_error(row, column, error.fault, error.remedy);
  }

  /// A decimal comma between commas loses its decimals, and a row's name moves all its cells.
  void refuse_extra_cells(const Row& row) const {
    const std::size_t width = table_.header().width();
    if (width == 0 && table_.is_chosen("people")) return;
    for (Column column = std::max(table_.width(), count_ + 1); column < row.cells.size(); ++column) {
      if (times_.continues_in(column)) continue;
      if (!is_number(row[column]) && !(is_filled(row[column]) && is_always_filled(column))) continue;
      throw table_.cell_error(row, column,
                              fmt::format("is an extra cell, beyond the table's {} columns", table_.width()),
                              "Give every column a heading, also one of row names, and write counts with a "
                              "decimal point or in quotes");
    }
  }

  bool is_always_filled(Column column) const {
    return std::ranges::all_of(table_.sample(), [&](const Row& row) { return is_filled(row[column]); });
  }

  std::optional<double> people_in(const Row& row) const {
    Cell cell = row[count_];
    if (means_unknown(cell.text)) return {};
    const std::optional<char> mark = cell.kind == Cell::Kind::text ? doubtful_mark(cell.text) : std::nullopt;
    const bool points_are_usual = table_.origin().delimiter == ',' || table_.origin().json;
    if (mark && decimal_mark_ && mark != decimal_mark_) std::erase(cell.text, *mark);
    if (mark && !decimal_mark_ && !(mark == '.' && points_are_usual)) {
      throw table_.cell_error(row, count_, "has a mark that may divide thousands or decimals",
                              "Write the count without a thousands mark, or with fewer decimals");
    }
    const std::optional<double> count = cell.number();
    if (count && is_possible_count(*count)) return count;
    throw table_.cell_error(
        row, count_,
        fmt::format("is not a number of people{}",
                    count && *count < 0 ? ", but may be a change at a door" : ""),
        fmt::format(
            "Write only the number present, from 0 to {:.0f}, or leave the cell blank where it is unknown",
            kMostPeople));
  }

  std::string describe(const std::vector<HeadCount>& rows) const {
    const Header& header = table_.header();
    const auto unknown = std::ranges::count_if(rows, [](const HeadCount& row) { return !row.people; });
    return fmt::format(
        "{}: {}, people from {}{}; {} of {} rows used{}", table_.name(), times_.describe(),
        header.label(count_),
        found_.places.empty()
            ? ""
            : fmt::format(" where {} is {}", header.labels(place_columns_), *found_.places.begin()),
        rows.size(), all_rows_, unknown == 0 ? "" : fmt::format(", {} with an unknown count", unknown));
  }

  Table& table_;
  std::string area_;
  TimeReader times_;
  Column count_;
  std::vector<Column> place_columns_;
  std::vector<std::string> place_, noted_place_;  ///< By place column.
  std::optional<char> decimal_mark_;
  std::size_t all_rows_ = 0;
  Found found_;
};

HeadCounts head_counts_in(ByteSource bytes, const std::string& name, const TableOptions& options) {
  std::optional<Table> table =
      open_table(std::move(bytes), name, kCountColumn, options.head_count_columns, options.area);
  HeadCounts counts =
      table && !table->sample().empty() ? HeadCountReader(*table, options).read() : HeadCounts{};
  if (std::ranges::none_of(counts.rows, [](const HeadCount& row) { return row.people.has_value(); })) {
    throw UserError(fmt::format("{} has no row with a time and a head count", name),
                    "Give it the header time,people and rows like 2024-03-14T13:00:00Z,17");
  }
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
