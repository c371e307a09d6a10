#include "processor/tools/tables/forms/workbook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <map>
#include <utility>

#include "common/error.hpp"
#include "common/time_text.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/forms/byte_source.hpp"
#include "processor/tools/tables/forms/zipped_xml.hpp"
#include "processor/tools/tables/limits.hpp"
#include "processor/tools/tables/times/written_time.hpp"

namespace ratecount::tools {
namespace {

/// A workbook stores dates and percentages as numbers, which only their display format tells apart.
enum class CellFormat : std::uint8_t { number, percentage, date, date_and_time };

CellFormat built_in_format(std::size_t id) {
  if (id == 9 || id == 10) return CellFormat::percentage;
  if (id >= 14 && id <= 17) return CellFormat::date;
  const bool timed =
      (id >= 18 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) || (id >= 50 && id <= 58);
  return timed ? CellFormat::date_and_time : CellFormat::number;
}

/// From a code such as "dd.mm.yyyy hh:mm", in which quotes, brackets and backslashes mark literal text.
CellFormat custom_format(std::string_view code) {
  CellFormat format = CellFormat::number;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') at = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
    if (c == '\\') ++at;
    if (c == '%') return CellFormat::percentage;
    if (c == 'h' || c == 'H' || c == ':') return CellFormat::date_and_time;
    if (c == 'd' || c == 'D' || c == 'y' || c == 'Y') format = CellFormat::date;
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
  static constexpr std::size_t kMostSheetRows = 1'048'576;

  void check_count(std::size_t count, std::size_t limit) const {
    if (count > limit) archive_.refuse("holds more than the limits of a workbook allow");
  }

  void read_formats() {
    std::map<std::size_t, CellFormat> custom;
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
      check_count(string_starts_.size(), kMostHeadCounts);
      strings_ += text.take();
      string_starts_.push_back(strings_.size());
    };
    archive_.parse("xl/sharedStrings.xml", {[&](const XmlElement& element) { text.start(element.name); }, end,
                                            [&](std::string_view part) { text.add(part); }});
  }

  std::string read_sheet(const std::string& part) {
    std::string csv;
    CellText text;
    std::size_t rows = 0;
    std::size_t commas = 0;
    std::size_t column = 0;
    std::string type;
    std::size_t style = 0;
    const auto start = [&](const XmlElement& element) {
      text.start(element.name);
      const std::string_view reference = element.attribute("r");
      if (element.name == "row") {
        const std::size_t row = std::max(rows + 1, index_in(reference));
        check_count(row, kMostSheetRows);
        csv.append(row - std::max<std::size_t>(std::exchange(rows, row), 1), '\n');
        commas = column = 0;
      } else if (element.name == "c") {
        column = std::max(column, column_of_reference(reference));
        type = element.attribute("t");
        style = index_in(element.attribute("s"));
      }
      check_count(written_ + csv.size(), kMostTextInMemory);
    };
    const auto end = [&](std::string_view name) {
      text.end(name);
      if (name != "c") return;
      if (const std::string value = text.take(); !value.empty()) {
        csv.append(column - std::exchange(commas, column), ',');
        append_csv_cell(csv, shown(value, type, style));
      }
      ++column;
    };
    archive_.parse(part, {start, end, [&](std::string_view piece) { text.add(piece); }});
    written_ += csv.size();
    return csv;
  }

  std::string shown(const std::string& value, std::string_view type, std::size_t style) const {
    if (type == "s") {
      const std::size_t index = index_in(value);
      if (index >= string_starts_.size() - 1) archive_.refuse("is damaged");
      const std::size_t size = string_starts_[index + 1] - string_starts_[index];
      return strings_.substr(string_starts_[index], std::min<std::size_t>(size, 4096));
    }
    if (type == "b") return value == "0" ? "false" : "true";
    const std::optional<double> number = type.empty() || type == "n" ? number_in_cell(value) : std::nullopt;
    if (!number) return value;
    const CellFormat format = style < formats_.size() ? formats_[style] : CellFormat::number;
    if (format == CellFormat::percentage) return fmt::format("{:g}%", 100 * *number);
    if (format == CellFormat::number || *number < 0 || *number >= kLastDayNumber)
      return fmt::format("{}", *number);
    return shown_time(*number, format);
  }

  std::string shown_time(double days, CellFormat format) const {
    constexpr int kDaysFrom1900To1904 = 1462;
    const double since_1970 = days < 1 ? days : days - kDayOf1970 + (from_1904_ ? kDaysFrom1900To1904 : 0);
    const std::int64_t milliseconds = std::llround(since_1970 * 86'400'000);
    std::string text = format_time(Time{std::chrono::milliseconds{milliseconds}}).substr(0, 19);
    text[10] = ' ';
    if (milliseconds % 1000 > 0) text += fmt::format(".{:03}", milliseconds % 1000);
    if (days < 1) return text.substr(11);
    return format == CellFormat::date && days == std::floor(days) ? text.substr(0, 10) : text;
  }

  ZippedXml& archive_;
  std::vector<CellFormat> formats_;  ///< By a cell's style.
  std::string strings_;
  std::vector<std::size_t> string_starts_{0};  ///< And the end of the last.
  bool from_1904_ = false;
  std::size_t written_ = 0;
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
