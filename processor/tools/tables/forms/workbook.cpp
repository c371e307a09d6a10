#include "processor/tools/tables/forms/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>
#include <utility>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/forms/zipped_xml.hpp"
#include "processor/tools/tables/limits.hpp"
#include "processor/tools/tables/times/times.hpp"

namespace ratecount::tools {
namespace {

// A workbook stores dates and percentages as numbers, which only their display format tells apart.

Cell::Kind built_in_format(std::size_t id) {
  using enum Cell::Kind;
  if (id == 9 || id == 10) return percentage;
  if (id >= 14 && id <= 17) return date;
  const bool timed =
      (id >= 18 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
  return timed ? time : number;
}

/// From a code such as "dd.mm.yyyy hh:mm". Quotes and brackets hold literal text, and so does the character
/// after a backslash or after a mark for padding.
Cell::Kind custom_format(std::string_view code) {
  Cell::Kind format = Cell::Kind::number;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') at = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
    if (c == '\\' || c == '_' || c == '*') ++at;
    if (c == '%') return Cell::Kind::percentage;
    if (c == 'h' || c == 'H' || c == ':') return Cell::Kind::time;
    if (c == 'd' || c == 'D' || c == 'y' || c == 'Y') format = Cell::Kind::date;
  }
  return format;
}

std::size_t index_in(std::string_view digits) {
  std::size_t index = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), index);
  return index;
}

/// From 0, for a reference such as "AB12".
std::size_t column_of_reference(std::string_view reference) {
  std::size_t column = 0;
  for (const char c : reference.substr(0, 3)) {
    if (c >= 'A' && c <= 'Z') column = 26 * column + static_cast<std::size_t>(c - 'A' + 1);
  }
  return std::max<std::size_t>(column, 1) - 1;
}

/// Gathers the text of a cell or a shared string, without formulas and phonetic hints.
class CellText {
 public:
  void start(std::string_view element) {
    phonetic_ |= element == "rPh";
    inside_ = !phonetic_ && (element == "t" || element == "v");
  }
  void end(std::string_view element) {
    phonetic_ &= element != "rPh";
    inside_ = false;
  }
  void add(std::string_view text) {
    if (inside_ && text_.size() < kLongestTableLine) text_ += text;
  }
  std::string take() { return std::exchange(text_, {}); }

 private:
  std::string text_;
  bool inside_ = false;
  bool phonetic_ = false;
};

class WorkbookReader {
 public:
  explicit WorkbookReader(ZippedXml& archive) : archive_(archive) {}

  std::vector<Worksheet> read() {
    read_formats();
    read_shared_strings();
    std::map<std::string, std::string, std::less<>> parts;
    archive_.parse("xl/_rels/workbook.xml.rels", {.start = [&](const XmlElement& link) {
                     const std::string target(link.attribute("Target"));
                     check_count(parts.size(), kMostParts);
                     parts[std::string(link.attribute("Id"))] =
                         target.starts_with('/') ? target.substr(1) : "xl/" + target;
                   }});
    std::vector<std::pair<std::string, std::string>> listed;
    archive_.parse("xl/workbook.xml", {.start = [&](const XmlElement& element) {
                     from_1904_ |= is_one_of("1 true", element.attribute("date1904"));
                     const auto part = parts.find(element.attribute("id"));
                     if (element.name != "sheet" || part == parts.end()) return;
                     if (is_one_of("hidden veryHidden", element.attribute("state"))) return;
                     listed.emplace_back(element.attribute("name"), std::move(part->second));
                     parts.erase(part);
                   }});
    std::vector<Worksheet> sheets;
    sheets.reserve(listed.size());
    for (const auto& [name, part] : listed) sheets.push_back({name, read_sheet(part)});
    return sheets;
  }

 private:
  static constexpr std::size_t kMostParts = 10'000;
  static constexpr std::size_t kMostFormats = 100'000;
  static constexpr std::size_t kMostHeld = 2 * kMostTextInMemory;  ///< Bytes of cells.

  void check_count(std::size_t count, std::size_t limit) const {
    if (count > limit) archive_.refuse("holds more than the limits of a workbook allow");
  }

  void read_formats() {
    std::map<std::size_t, Cell::Kind> custom;
    bool of_cells = false;
    const auto start = [&](const XmlElement& element) {
      const std::size_t id = index_in(element.attribute("numFmtId"));
      check_count(custom.size() + formats_.size(), kMostFormats);
      if (element.name == "numFmt") custom.try_emplace(id, custom_format(element.attribute("formatCode")));
      if (element.name == "cellXfs") of_cells = true;
      if (element.name == "xf" && of_cells)
        formats_.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
    };
    archive_.parse("xl/styles.xml", {start, [&](std::string_view name) { of_cells &= name != "cellXfs"; }});
  }

  void read_shared_strings() {
    CellText text;
    const auto end = [&](std::string_view name) {
      text.end(name);
      if (name != "si") return;
      check_count(strings_.size(), kMostHeadCounts);
      strings_.emplace_back(trim_cell(text.take()));
    };
    archive_.parse("xl/sharedStrings.xml", {[&](const XmlElement& element) { text.start(element.name); }, end,
                                            [&](std::string_view part) { text.add(part); }});
  }

  std::deque<Row> read_sheet(const std::string& part) {
    std::deque<Row> rows;
    Row row;
    CellText text;
    Column column = 0;
    std::string type;
    std::size_t style = 0;
    const auto start = [&](const XmlElement& element) {
      text.start(element.name);
      if (element.name == "row") {
        row = {std::max(row.line + 1, index_in(element.attribute("r")))};
        column = 0;
      } else if (element.name == "c") {
        column = std::max(column, column_of_reference(element.attribute("r")));
        type = element.attribute("t");
        style = index_in(element.attribute("s"));
      }
    };
    const auto add_cell = [&](Cell cell) {
      check_count(column, kMostTableColumns);
      held_ += (column + 1 - row.cells.size()) * sizeof(Cell) + cell.text.size();
      check_count(held_, kMostHeld);
      row.cells.resize(column);
      row.cells.push_back(std::move(cell));
    };
    const auto end = [&](std::string_view name) {
      text.end(name);
      if (name == "row" && !row.cells.empty()) rows.push_back({row.line, std::exchange(row.cells, {})});
      if (name != "c") return;
      if (const std::string value = text.take(); !value.empty()) add_cell(cell_of(value, type, style));
      ++column;
    };
    archive_.parse(part, {start, end, [&](std::string_view piece) { text.add(piece); }});
    return rows;
  }

  Cell cell_of(const std::string& value, std::string_view type, std::size_t style) const {
    using Kind = Cell::Kind;
    if (type == "s") {
      if (index_in(value) >= strings_.size()) archive_.refuse("is damaged");
      return {strings_[index_in(value)]};
    }
    if (type == "b") return {value == "0" ? "false" : "true"};
    const std::optional<double> number = type.empty() || type == "n" ? number_in_cell(value) : std::nullopt;
    if (!number) return {std::string(trim_cell(value))};
    const Kind kind = style < formats_.size() ? formats_[style] : Kind::number;
    if (kind == Kind::percentage) return {fmt::format("{:g}%", 100 * *number), kind, *number};
    if (kind == Kind::number || *number < 0 || *number >= kLastDayNumber) return Cell::of_number(*number);
    constexpr int kDaysFrom1900To1904 = 1462;
    const bool is_clock = *number <= 1;
    const double days = *number + (from_1904_ && !is_clock ? kDaysFrom1900To1904 : 0);
    const bool is_date = kind == Kind::date && days == std::floor(days);
    const std::string shown = format_time(Time{from_seconds(std::round((days - kDayOf1970) * 86400))});
    return {is_clock ? shown.substr(11, 8) : shown.substr(0, is_date ? 10 : 19),
            is_date ? Kind::date : Kind::time, days};
  }

  ZippedXml& archive_;
  std::vector<Cell::Kind> formats_;  ///< By a cell's style.
  std::deque<std::string> strings_;
  bool from_1904_ = false;
  std::size_t held_ = 0;
};

}  // namespace

std::vector<Worksheet> read_workbook(std::string bytes, const std::string& name) {
  ZippedXml archive(std::move(bytes), name);
  if (archive.has("xl/workbook.xml")) return WorkbookReader(archive).read();
  if (archive.has("content.xml")) archive.refuse("is an OpenDocument file (.ods), which cannot be read here");
  if (archive.has("xl/workbook.bin"))
    archive.refuse("is a binary workbook (.xlsb), which cannot be read here");
  if (archive.has("Index/Document.iwa"))
    archive.refuse("is a file of Apple Numbers, which cannot be read here");
  throw UserError(name + " is a zip archive, which cannot be read here", "Unpack it with `unzip`");
}

}  // namespace ratecount::tools
