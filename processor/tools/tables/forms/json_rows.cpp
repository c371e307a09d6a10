#include "processor/tools/tables/forms/forms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/monotonic_resource.hpp>
#include <boost/json/parser.hpp>
#include <boost/json/serialize.hpp>
#include <deque>
#include <map>
#include <memory>

#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {
namespace {

class JsonReader : TextReader {
 public:
  JsonReader(ByteSource source, std::string name) : TextReader(std::move(source), std::move(name)) {
    for (Row row; first_.size() < 1000 && bytes_read_ < kLongestTableLine && read_object(row);)
      first_.push_back(row);
    if (columns_.empty()) refuse("the JSON has no rows of its own", kBringOutRows);
    first_.push_front(headings());
    keys_known_ = true;
  }

  bool next(Row& row) {
    if (first_.empty()) return read_object(row);
    row = std::move(first_.front());
    first_.pop_front();
    return true;
  }

 private:
  static constexpr const char* kBringOutRows =
      "Write one small object for each row, for example with `jq -c '.rows[]'`";

  /// Takes the next object, whether the objects stand one on each line or in a list.
  bool read_object(Row& row) {
    const std::size_t brace = refill() ? rest_.find('{') : std::string_view::npos;
    if (brace == std::string_view::npos && rest_.size() <= kLongestTableLine) return false;
    if (brace > kLongestTableLine) refuse("there is no JSON object within the limit of 1 MB", kBringOutRows);
    rest_.remove_prefix(brace);
    refill();
    boost::json::monotonic_resource memory;
    boost::json::parse_options options;
    options.max_depth = kDeepestNesting;
    options.allow_trailing_commas = true;
    options.allow_invalid_utf8 = true;  // A network's name may hold any bytes.
    boost::json::parser parser({}, options);
    parser.reset(&memory);
    boost::system::error_code error;
    const std::size_t size = parser.write_some(rest_.substr(0, kLongestTableLine), error);
    if (error == boost::json::error::too_deep)
      refuse(fmt::format("the JSON is nested deeper than the limit of {}", kDeepestNesting), kBringOutRows);
    if (error && size == kLongestTableLine)
      refuse("a JSON object is longer than the limit of 1 MB", kBringOutRows);
    // An object that was cut short must not swallow the next.
    rest_.remove_prefix(error ? 1 : size);
    bytes_read_ += size;
    row = {.line = line_++, .is_invalid_json = error.failed()};
    if (!error) add_value("", parser.release(), row);
    return true;
  }

  void add_value(const std::string& path, const boost::json::value& value, Row& row) {
    constexpr std::size_t kMostKeys = 256;
    if (const auto* object = value.if_object()) {
      for (const auto& member : *object) {
        add_value(path + '\n' + std::string(member.key().substr(0, 100)), member.value(), row);
      }
    } else if (Cell cell = cell_of(value); is_filled(cell) || value.is_string()) {
      if (!keys_known_ && columns_.size() < kMostKeys) columns_.try_emplace(path, columns_.size());
      row.cells.resize(columns_.size());
      if (const auto column = columns_.find(path); column != columns_.end())
        row.cells[column->second] = std::move(cell);
    }
  }

  static Cell cell_of(const boost::json::value& value) {
    if (value.is_null() || value.is_object()) return {};
    if (const auto* list = value.if_array()) {
      // tshark puts each field in a list. A list of objects holds rows of its own, and has no one value.
      Cell first = list->empty() ? Cell{} : cell_of(list->front());
      if (list->size() == 1 || !is_number(first)) return first;
      return {boost::json::serialize(value), Cell::Kind::numbers, *first.number()};
    }
    if (value.is_string()) return {std::string(trim_cell(value.get_string()))};
    if (value.is_double()) return Cell::of_number(value.get_double());
    if (value.is_bool()) return {boost::json::serialize(value)};
    // The text keeps every digit of a long identifier.
    return {boost::json::serialize(value), Cell::Kind::number, value.to_number<double>()};
  }

  /// A nested key is headed by its own name, or by its whole path where another key has that name.
  Row headings() const {
    const auto last_key = [](const std::string& path) { return path.substr(path.rfind('\n') + 1); };
    std::map<std::string, int> uses;
    for (const auto& [path, column] : columns_) ++uses[last_key(path)];
    Row row{.cells = std::vector<Cell>(columns_.size())};
    for (const auto& [path, column] : columns_) {
      row.cells[column].text = uses[last_key(path)] > 1 ? path.substr(1) : last_key(path);
      std::ranges::replace(row.cells[column].text, '\n', '.');
    }
    return row;
  }

  std::size_t bytes_read_ = 0;
  std::map<std::string, Column> columns_;  ///< By path, in which a line end precedes each key.
  bool keys_known_ = false;
  std::deque<Row> first_;  ///< Those that were read to learn the keys.
};

}  // namespace

bool looks_like_json(std::string_view start) {
  while (start.starts_with('#') || start.starts_with("//") || start.starts_with("```")) {
    start.remove_prefix(std::min(start.find('\n'), start.size() - 1) + 1);
  }
  const std::size_t brace = start.find_first_not_of("[ \t\r\n");
  if (brace == std::string_view::npos || start[brace] != '{') return false;
  const std::size_t key = start.find_first_not_of(" \t\r\n", brace + 1);
  return key != std::string_view::npos && start[key] == '"';
}

RowSource json_rows(ByteSource json, std::string name) {
  const auto reader = std::make_shared<JsonReader>(std::move(json), std::move(name));
  return [reader](Row& row) { return reader->next(row); };
}

}  // namespace ratecount::tools
