#include "processor/tools/tables/layout/find_layout.hpp"

#include <algorithm>

#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/times/slots.hpp"
#include "processor/tools/tables/times/written_time.hpp"

namespace ratecount::tools {
namespace {

constexpr std::string_view kTimeNames =
    "frametimeepoch timeepoch epoch epochtime unixtime frametimeutc timeutc timestamputc datetimeutc utctime "
    "utc timestamp datetime dateandtime time frametime arrivaltime localtime timelocal timeofday ts t when "
    "clock zeit uhrzeit zeitstempel heure hora lastchanged lastupdated";
constexpr std::string_view kDateNames = "date dateutc day datum fecha";
constexpr int kMostTitleRows = 50;
constexpr std::size_t kMostColumnsSearched = 64;

bool is_whole_time(std::string_view text) {
  return read_written_time(text) || read_written_time(slot_start(text).value_or(""));
}

bool is_partial_time(std::string_view text) { return missing_part_of_time(text).has_value(); }

bool is_counter(std::string_view text) { return number_in_cell(text).has_value(); }

/// The one that a spreadsheet's "sep=" line names, or the usual ones.
std::string delimiters_to_try(const DelimitedText& source) {
  if (!source.delimiters.empty()) return std::string(source.delimiters);
  std::string_view text = source.text->from(0);
  if (text.starts_with('"')) text.remove_prefix(1);
  return std::string(text.size() > 4 && ascii_lower(text.substr(0, 4)) == "sep=" ? text.substr(4, 1)
                                                                                 : "\t;|, ");
}

/// One way to search a table's first rows. The columns that the user named overrule every guess.
struct LayoutSearch {
  const ValueColumn& value;
  const ColumnChoices& choices;
  bool (*is_value)(std::string_view cell);
  bool (*is_time)(std::string_view text);

  /// Takes the first row that has headings for a time and a value.
  std::optional<TableLayout> by_header(RowReader rows) const {
    TableRow row;
    for (int tried = 0; tried < kMostTitleRows && rows.next(row); ++tried) {
      Header header(row.cells);
      const auto time = headed(header, "time", kTimeNames);
      const auto date = headed(header, "date", kDateNames);
      const auto values = headed(header, value.role, value.names);
      if (!values || (!time && !date)) continue;
      TimeColumns times(header, time ? *time : *date, time == date || !time ? std::nullopt : date);
      // A lone "date" heading may stand beside a time of day under a word that is not known here.
      if (RowReader below = rows; !time && below.next(row)) {
        if (const auto found = time_at(header, row, *date)) times = *found;
      }
      return TableLayout{rows, std::move(header), times, *values};
    }
    return {};
  }

  /// Takes the first row that holds a time and a value, and the row above it as the header.
  std::optional<TableLayout> by_content(RowReader rows) const {
    RowReader first_row = rows;
    Header header;
    TableRow row;
    for (int tried = 0; tried < kMostTitleRows && rows.next(row); ++tried) {
      if (!row.is_comment()) {
        // Anything narrower than the row is a title.
        const Header above = header.width() < row.cells.size() ? Header() : header;
        if (auto layout = columns_in(first_row, above, row)) return layout;
        // A row with a value is data whose time is unreadable: leave it for the reader to report.
        const bool starts_with_digit = !row.cell(0).empty() && is_ascii_digit(row.cell(0).front());
        if (row.cells.size() > 1 && starts_with_digit && std::ranges::any_of(row.cells, is_value)) continue;
      }
      header = Header(row.cells);
      first_row = rows;
    }
    return {};
  }

  std::optional<TableLayout> columns_in(const RowReader& rows, const Header& header,
                                        const TableRow& row) const {
    const std::size_t width = std::min(row.cells.size(), kMostColumnsSearched);
    const auto chosen_time = chosen(header, "time");
    const auto chosen_value = chosen(header, value.role);
    for (Column at = 0; at < width; ++at) {
      const auto times = time_at(header, row, chosen_time.value_or(at));
      for (Column column = 0; times && column < width; ++column) {
        const bool fits = chosen_value ? column == chosen_value : is_value(row.cell(column));
        if (!fits || times->contains(row, column)) continue;
        return TableLayout{rows, header, *times,
                           chosen_value.value_or(header.find(value.names).value_or(column))};
      }
    }
    return {};
  }

  /// The time in this cell, or in this cell and the next.
  std::optional<TimeColumns> time_at(const Header& header, const TableRow& row, Column at) const {
    if (std::ranges::none_of(row.cell(at), is_ascii_digit)) return {};
    const TimeColumns alone(header, at, chosen(header, "date"));
    const TimeColumns pair(header, at + 1, at);
    const bool pair_reads = row.cell(at + 1).find_first_of(":h") != std::string_view::npos &&
                            !is_whole_time(row.cell(at + 1)) && is_time(pair.text(row));
    const bool at_midnight = row.cell(at).find(" 00:00") != std::string_view::npos;
    if (is_time(alone.text(row)) && !(at_midnight && pair_reads)) return alone;
    return pair_reads ? std::optional(pair) : std::nullopt;
  }

  std::optional<Column> chosen(const Header& header, std::string_view role) const {
    const auto choice = choices.find(role);
    return choice == choices.end() ? std::nullopt : header.find_choice(choice->second);
  }

  /// A column that is known by its heading. A chosen number counts only where a usual name shows the header.
  std::optional<Column> headed(const Header& header, std::string_view role, std::string_view names) const {
    const auto choice = choices.find(role);
    if (choice == choices.end()) return header.find(names);
    return header.find(names) ? header.find_choice(choice->second) : header.find_heading(choice->second);
  }
};

std::optional<TableLayout> search_content(const DelimitedText& text, LayoutSearch search) {
  for (const auto is_value : {search.value.fits, search.value.fits_at_need}) {
    search.is_value = is_value;
    for (const char delimiter : is_value == nullptr ? "" : delimiters_to_try(text)) {
      if (auto layout = search.by_content({text.text, delimiter, false, text.first_line})) return layout;
    }
  }
  return {};
}

}  // namespace

std::optional<TableLayout> find_layout(const DelimitedText& text, const ValueColumn& value,
                                       const ColumnChoices& choices) {
  const LayoutSearch search{value, choices, value.fits, is_whole_time};
  for (const char delimiter : delimiters_to_try(text)) {
    // Between spaces, the words of a title could pass for a header.
    if (delimiter == ' ') continue;
    if (auto layout = search.by_header({text.text, delimiter, value.multiline, text.first_line}))
      return layout;
  }
  return search_content(text, search);
}

std::optional<TableLayout> find_layout_with_partial_times(const DelimitedText& text, const ValueColumn& value,
                                                          const ColumnChoices& choices) {
  auto layout = search_content(text, {value, choices, value.fits, is_partial_time});
  return layout ? std::move(layout) : search_content(text, {value, choices, value.fits, is_counter});
}

}  // namespace ratecount::tools
