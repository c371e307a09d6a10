#include "processor/tools/tables/forms/forms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <map>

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

/// Of a cell or a shared string, without formulas and phonetic hints.
std::string text_of(const XmlElement& element) {
  if (element.name == "t" || element.name == "v") return element.text;
  std::string text;
  for (const XmlElement& child : element.children) text += child.name == "rPh" ? "" : text_of(child);
  return text;
}

class WorkbookReader {
 public:
  explicit WorkbookReader(ZippedXml& archive) : archive_(archive) {}

  std::vector<Worksheet> read() {
    std::map<std::size_t, Cell::Kind> custom;
    archive_.each("xl/styles.xml", "numFmts/numFmt", [&](const XmlElement& format) {
      hold(kEntrySize);
      custom.try_emplace(index_in(format.attribute("numFmtId")),
                         custom_format(format.attribute("formatCode")));
    });
    archive_.each("xl/styles.xml", "cellXfs/xf", [&](const XmlElement& style) {
      const std::size_t id = index_in(style.attribute("numFmtId"));
      formats_.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
    });
    archive_.each("xl/sharedStrings.xml", "sst/si", [&](const XmlElement& string) {
      hold(sizeof(std::string) + strings_.emplace_back(trim_cell(text_of(string))).size());
    });
    std::map<std::string, std::string, std::less<>> parts;
    archive_.each("xl/_rels/workbook.xml.rels", "Relationships/Relationship", [&](const XmlElement& link) {
      const std::string target(link.attribute("Target"));
      hold(kEntrySize + target.size());
      parts[std::string(link.attribute("Id"))] = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    });
    archive_.each("xl/workbook.xml", "workbook/workbookPr", [&](const XmlElement& settings) {
      from_1904_ = is_one_of("1 true", settings.attribute("date1904"));
    });
    std::vector<Worksheet> sheets;
    archive_.each("xl/workbook.xml", "sheets/sheet", [&](const XmlElement& sheet) {
      const auto part = parts.find(sheet.attribute("id"));
      if (part == parts.end() || is_one_of("hidden veryHidden", sheet.attribute("state"))) return;
      if (sheets.size() == kMostSheets) archive_.refuse("has more than the limit of 10,000 sheets");
      sheets.push_back({std::string(sheet.attribute("name")), read_sheet(parts.extract(part).mapped())});
    });
    return sheets;
  }

 private:
  static constexpr std::size_t kMostSheets = 10'000;
  static constexpr std::size_t kEntrySize = 200;  ///< Of a map, at most.

  /// Counts the memory that is taken, since a small file can describe a vast sheet.
  void hold(std::size_t bytes) {
    held_ += bytes;
    if (held_ > 2 * kMostTextInMemory) archive_.refuse("holds more than the limits of a workbook allow");
  }

  std::deque<Row> read_sheet(const std::string& part) {
    std::deque<Row> rows;
    std::size_t line = 0;
    archive_.each(part, "sheetData/row", [&](const XmlElement& element) {
      line = std::max(line + 1, index_in(element.attribute("r")));
      Row row{line};
      Column columns = 0;
      for (const XmlElement& cell : element.children) {
        columns = std::max(columns, column_of_reference(cell.attribute("r"))) + 1;
        const std::string value = text_of(cell);
        if (value.empty()) continue;
        if (columns > kMostTableColumns) archive_.refuse("has more than the limit of 20,000 columns");
        const std::size_t before = row.cells.size();
        row.cells.resize(columns);
        row.cells.back() = cell_of(value, cell.attribute("t"), index_in(cell.attribute("s")));
        hold((columns - before) * sizeof(Cell) + row.cells.back().text.size());
      }
      if (!row.cells.empty()) rows.push_back(std::move(row));
    });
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
