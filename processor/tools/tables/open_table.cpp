#include "processor/tools/tables/open_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>

#include "common/encoding.hpp"
#include "processor/tools/tables/forms/forms.hpp"
#include "processor/tools/tables/limits.hpp"
#include "processor/tools/tables/times/time_reader.hpp"

namespace ratecount::tools {
namespace {

constexpr std::size_t kMostTitleRows = 50;
constexpr std::size_t kMostColumnsSearched = 64;

/// One way to read a file: a sheet, or its text with one delimiter.
struct Reading {
  Table::Origin origin;
  std::vector<Row> first_rows;
  std::function<RowSource()> open;  ///< Gives all its rows.
};

/// Where a table begins among the first rows.
struct TableStart {
  Header header;
  std::size_t rows_above_data = 0;
};

/// A sure sign of a table is a row with both a time and a value, or with headings for both. A weak sign is a
/// row with either, which serves to tell the user what the table lacks.
enum class Sign : std::uint8_t { headings, data, one_heading, some_data };

class StartFinder {
 public:
  StartFinder(const ValueColumn& value, const ColumnChoices& choices) : value_(value), choices_(choices) {}

  std::optional<TableStart> find(const Reading& reading, Sign sign) const {
    const std::vector<Row>& rows = reading.first_rows;
    const bool by_data = sign == Sign::data || sign == Sign::some_data;
    // Between spaces, the words of a title could pass for headings.
    if (!by_data && reading.origin.delimiter == ' ') return {};
    for (std::size_t at = 0; at < rows.size(); ++at) {
      if (std::ranges::count_if(rows[at].cells, is_filled) < 2) continue;
      if (by_data && is_data(rows[at], sign)) return start_above(rows, at);
      if (!by_data && is_header(Header(rows[at]), sign)) return start_with(rows, at);
    }
    return {};
  }

 private:
  bool heads(const Header& header, std::string_view role, std::string_view names) const {
    const auto choice = choices_.find(role);
    return header.find(names) ||
           (choice != choices_.end() && !is_all_digits(choice->second) && header.find_choice(choice->second));
  }

  bool is_header(const Header& header, Sign sign) const {
    const bool time = heads(header, "time", kTimeNames) || heads(header, "date", kDateNames);
    const bool value = heads(header, value_.role, value_.names);
    return sign == Sign::headings ? time && value : time || value;
  }

  bool is_data(const Row& row, Sign sign) const {
    if (row.is_comment()) return false;
    bool date = false;
    bool clock = false;
    bool value = false;
    for (Column column = 0; column < std::min(row.cells.size(), kMostColumnsSearched); ++column) {
      const WrittenTime time = read_written_time(row[column]);
      // Once the time is whole, a further number is a value, even if it could be a time.
      value |= value_.fits(row[column]) && (!time.has_date() || (date && clock));
      date |= time.has_date();
      clock |= time.clock.has_value();
    }
    return sign == Sign::data ? date && clock && value : clock || value;
  }

  /// R gives its row names no heading. The rows are then one cell longer, and their times one column later.
  static TableStart start_with(const std::vector<Row>& rows, std::size_t headings) {
    Header header(rows[headings]);
    const Row& row = rows[std::min(headings + 1, rows.size() - 1)];
    const Column time = std::min(header.find(kTimeNames).value_or(kMostTableColumns),
                                 header.find(kDateNames).value_or(kMostTableColumns));
    if (row.cells.size() == rows[headings].cells.size() + 1 && !read_written_time(row[time]).has_part() &&
        read_written_time(row[time + 1]).has_part()) {
      header.insert_unheaded_column();
    }
    return {header, headings + 1};
  }

  /// Rows above that also start with a time, readable or not, are data too. The one above them is the header,
  /// unless it is narrower, as a title is.
  static TableStart start_above(const std::vector<Row>& rows, std::size_t data) {
    const auto first_time = std::ranges::find_if(
        rows[data].cells, [](const Cell& cell) { return read_written_time(cell).has_date(); });
    const Column time =
        first_time == rows[data].cells.end() ? 0 : static_cast<Column>(first_time - rows[data].cells.begin());
    const auto is_timed = [&](const Row& row) {
      return read_written_time(row[time]).is_whole() ||
             (starts_with_digit(row[time]) && std::ranges::count_if(row.cells, is_filled) > 1);
    };
    const std::size_t width = rows[data].width();
    while (data > 0 && is_timed(rows[data - 1])) --data;
    const Header above = data == 0 ? Header() : Header(rows[data - 1]);
    return {above.width() < width ? Header() : above, data};
  }

  const ValueColumn& value_;
  const ColumnChoices& choices_;
};

Table table_from(const Reading& reading, TableStart start, const ColumnChoices& choices) {
  RowSource rows = reading.open();
  for (Row passed; start.rows_above_data > 0; --start.rows_above_data) rows(passed);
  return {reading.origin, std::move(start.header), std::move(rows), choices};
}

std::optional<Table> first_table(const std::vector<Reading>& readings, std::initializer_list<Sign> signs,
                                 const ValueColumn& value, const ColumnChoices& choices) {
  for (const Sign sign : signs) {
    for (const Reading& reading : readings) {
      if (auto start = StartFinder(value, choices).find(reading, sign))
        return table_from(reading, std::move(*start), choices);
    }
  }
  return {};
}

std::vector<Row> first_rows(const RowSource& source) {
  std::vector<Row> rows;
  for (Row row; rows.size() <= kMostTitleRows && source(row);) rows.push_back(row);
  return rows;
}

Reading reading_of(Worksheet sheet, const std::string& name) {
  const auto open = [rows = std::make_shared<std::deque<Row>>(std::move(sheet.rows))]() -> RowSource {
    return [rows, at = std::size_t{0}](Row& row) mutable {
      if (at == rows->size()) return false;
      row = (*rows)[at++];
      return true;
    };
  };
  return {{fmt::format("{}, sheet {}", name, quote_cell(sheet.name)), sheet.name}, first_rows(open()), open};
}

std::optional<Table> table_in_workbook(std::vector<Worksheet> sheets, const std::string& name,
                                       const ValueColumn& value, const ColumnChoices& choices,
                                       std::string_view area) {
  const auto choice = choices.find("sheet");
  const std::string wanted = ascii_lower(choice == choices.end() ? area : choice->second);
  const auto is_other = [&](const Worksheet& sheet) { return ascii_lower(sheet.name) != wanted; };
  if (!std::ranges::all_of(sheets, is_other)) {
    std::erase_if(sheets, is_other);
  } else if (choice != choices.end()) {
    throw UserError(fmt::format("{} has no visible sheet \"{}\"", name, choice->second), "Check its name");
  }
  const StartFinder finder(value, choices);
  std::vector<Reading> readings;
  std::vector<std::string> with_tables;
  for (Worksheet& sheet : sheets) {
    const Reading& reading = readings.emplace_back(reading_of(std::move(sheet), name));
    if (finder.find(reading, Sign::headings) || finder.find(reading, Sign::data))
      with_tables.push_back(quote_cell(reading.origin.sheet));
  }
  if (with_tables.size() > 1) {
    throw UserError(fmt::format("{} has tables on the sheets {}", name, in_words(with_tables)),
                    "Choose one with --columns sheet=NAME");
  }
  return first_table(readings, {Sign::headings, Sign::data, Sign::one_heading, Sign::some_data}, value,
                     choices);
}

/// The one that a spreadsheet's "sep=" line names, or the usual ones.
std::string_view delimiters_to_try(std::string_view text) {
  if (text.starts_with('"')) text.remove_prefix(1);
  return text.size() > 4 && ascii_lower(text.substr(0, 4)) == "sep=" ? text.substr(4, 1) : "\t;|, ";
}

}  // namespace

std::optional<Table> open_table(ByteSource bytes, const std::string& name, const ValueColumn& value,
                                const ColumnChoices& choices, std::string_view area) {
  std::string head;
  read_up_to(bytes, head, kLongestTableLine + 1);
  refuse_binary_form(head, name);
  if (looks_like_zip(head) || is_utf16(head)) head = read_whole(bytes_from(std::move(head), bytes), name);
  if (looks_like_zip(head))
    return table_in_workbook(read_workbook(std::move(head), name), name, value, choices, area);
  head = decode_text(std::move(head), name);
  const std::string start = head.substr(0, 2 * kLongestTableLine);
  bytes = bytes_from(std::move(head), bytes);

  if (looks_like_json(start)) {
    RowSource rows = json_rows(bytes, name);
    Row keys;
    rows(keys);
    return Table({.name = name, .json = true}, Header(keys), std::move(rows), choices);
  }
  std::vector<Reading> readings;
  for (const char delimiter : delimiters_to_try(start)) {
    const auto rows_in = [&, delimiter](const ByteSource& text) {
      return delimited_rows(text, name, delimiter, value.multiline);
    };
    readings.push_back({{.name = name, .delimiter = delimiter},
                        first_rows(rows_in(bytes_from(start))),
                        [&, rows_in] { return rows_in(bytes); }});
  }
  if (auto table = first_table(readings, {Sign::headings, Sign::data}, value, choices)) return table;
  constexpr std::size_t kBytesThatTellTheForm = 8192;
  refuse_text_form(start.substr(0, kBytesThatTellTheForm), name);
  return first_table(readings, {Sign::one_heading, Sign::some_data}, value, choices);
}

}  // namespace ratecount::tools
