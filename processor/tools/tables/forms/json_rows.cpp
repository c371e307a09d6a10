#include "processor/tools/tables/forms/json_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/monotonic_resource.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <deque>
#include <map>
#include <memory>

#include "common/error.hpp"
#include "processor/tools/tables/limits.hpp"

namespace ratecount::tools {
namespace {

/// Cuts a stream into its outermost objects, whether they stand one on each line or in a list.
class JsonSplitter {
 public:
  JsonSplitter(ByteSource source, std::string name) : source_(std::move(source)), name_(std::move(name)) {}

  /// False at the end.
  bool next(std::string& object) {
    object.clear();
    std::size_t depth = 0;
    bool in_string = false;
    bool escaped = false;
    for (std::size_t length = 0; at_ < block_.size() || refill(); ++length) {
      const char c = block_[at_++];
      if (length > kLongestTableLine) refuse("a JSON object is longer than the limit of 1 MB");
      if (depth == 0 && c != '{') {
        in_list_ |= c == '[' && !had_object_;
        continue;
      }
      // A line that was cut short must not swallow the next.
      if (c == '\n' && (in_string || (!in_list_ && next_is('{')))) break;
      object += c;
      if (in_string) {
        in_string = escaped || c != '"';
        escaped = !escaped && c == '\\';
      } else if (c == '"') {
        in_string = true;
      } else if ((c == '{' || c == '[') && ++depth > kDeepestNesting) {
        refuse(fmt::format("the JSON is nested deeper than the limit of {}", kDeepestNesting));
      } else if ((c == '}' || c == ']') && --depth == 0) {
        break;
      }
    }
    had_object_ = true;
    return !object.empty();
  }

 private:
  [[noreturn]] void refuse(std::string_view cause) const {
    throw UserError(fmt::format("{}: {}", name_, cause),
                    "Write one small object for each row, for example with `jq -c '.rows[]'`");
  }

  bool next_is(char c) { return (at_ < block_.size() || refill()) && block_[at_] == c; }

  bool refill() {
    block_.clear();
    at_ = 0;
    read_up_to(source_, block_, 1);
    total_ += block_.size();
    if (total_ > kLargestTable) refuse("the JSON is larger than the limit of 4 GB");
    return !block_.empty();
  }

  ByteSource source_;
  std::string name_;
  std::string block_;
  std::size_t at_ = 0;
  std::uint64_t total_ = 0;
  bool in_list_ = false;
  bool had_object_ = false;
};

class JsonReader {
 public:
  JsonReader(ByteSource source, std::string name) : objects_(std::move(source), std::move(name)) {
    Row row;
    for (std::size_t bytes = 0; first_.size() < 1000 && bytes < kLongestTableLine && read_object(row);) {
      bytes += object_.size();
      first_.push_back(row);
    }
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
  bool read_object(Row& row) {
    if (!objects_.next(object_)) return false;
    boost::json::monotonic_resource memory;
    boost::system::error_code error;
    boost::json::parse_options options;
    options.allow_trailing_commas = true;
    options.allow_invalid_utf8 = true;  // A network's name may hold any bytes.
    const boost::json::value value = boost::json::parse(object_, error, &memory, options);
    row.line = ++objects_read_;
    row.cells.assign(columns_.size(), {error ? "?" : ""});
    add_value("", value, row);
    return true;
  }

  void add_value(const std::string& path, const boost::json::value& value, Row& row) {
    constexpr std::size_t kMostKeys = 256;
    if (const auto* object = value.if_object()) {
      for (const auto& member : *object) {
        add_value(path + '\n' + std::string(member.key().substr(0, 100)), member.value(), row);
      }
    } else if (const auto* list = value.if_array()) {
      // tshark puts each field in a list. A list of objects holds rows of its own, and has no one value.
      if (!list->empty() && !list->front().is_structured()) add_value(path, list->front(), row);
    } else if (!value.is_null()) {
      if (!keys_known_ && columns_.size() < kMostKeys) columns_.try_emplace(path, columns_.size());
      row.cells.resize(columns_.size());
      if (const auto column = columns_.find(path); column != columns_.end())
        row.cells[column->second] = cell_of(value);
    }
  }

  static Cell cell_of(const boost::json::value& value) {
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

  JsonSplitter objects_;
  std::string object_;
  std::size_t objects_read_ = 0;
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
