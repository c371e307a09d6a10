#include "processor/tools/tables/forms/json_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/json/monotonic_resource.hpp>
#include <boost/json/parse.hpp>
#include <boost/json/serialize.hpp>
#include <map>
#include <memory>
#include <vector>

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

class JsonToCsv {
 public:
  JsonToCsv(ByteSource source, std::string name) : objects_(std::move(source), std::move(name)) {
    std::vector<std::string> first;
    for (std::size_t bytes = 0; first.size() < 1000 && bytes < kLongestTableLine && objects_.next(object_);) {
      bytes += first.emplace_back(object_).size();
      read_cells(object_);
    }
    append_header();
    header_known_ = true;
    for (const std::string& object : first) append_row(object);
  }

  std::size_t read(std::span<char> buffer) {
    while (csv_.size() < buffer.size() && objects_.next(object_)) append_row(object_);
    const std::size_t size = csv_.copy(buffer.data(), buffer.size());
    csv_.erase(0, size);
    return size;
  }

 private:
  static constexpr std::size_t kMostKeys = 256;

  void read_cells(std::string_view object) {
    boost::json::monotonic_resource memory;
    boost::system::error_code error;
    boost::json::parse_options options;
    options.allow_invalid_utf8 = true;  // A network's name may hold any bytes.
    const boost::json::value value = boost::json::parse(object, error, &memory, options);
    for (std::string& cell : cells_) cell = error ? "?" : "";
    if (!error) add_value("", value);
  }

  void add_value(const std::string& path, const boost::json::value& value) {
    if (const auto* object = value.if_object()) {
      for (const auto& member : *object) {
        add_value(path + '\n' + std::string(member.key().substr(0, 100)), member.value());
      }
    } else if (const auto* list = value.if_array()) {
      // tshark puts each field in a list. A list of objects holds rows of its own, and has no one value.
      if (!list->empty() && !list->front().is_structured()) add_value(path, list->front());
    } else if (!value.is_null()) {
      if (!header_known_ && cells_.size() < kMostKeys && columns_.try_emplace(path, cells_.size()).second) {
        cells_.emplace_back();
      }
      const auto column = columns_.find(path);
      if (column == columns_.end()) return;
      cells_[column->second] = value.is_string()   ? std::string(value.get_string())
                               : value.is_double() ? fmt::format("{}", value.get_double())
                                                   : boost::json::serialize(value);
    }
  }

  /// A nested key is headed by its own name, or by its whole path where another key has that name.
  void append_header() {
    const auto last_key = [](const std::string& path) { return path.substr(path.rfind('\n') + 1); };
    for (const auto& [path, column] : columns_) {
      std::string key = last_key(path);
      if (std::ranges::count_if(columns_, [&](const auto& other) { return last_key(other.first) == key; }) >
          1) {
        key = path.substr(1);
        std::ranges::replace(key, '\n', '.');
      }
      cells_[column] = key;
    }
    append_cells();
  }

  void append_row(std::string_view object) {
    read_cells(object);
    append_cells();
  }

  void append_cells() {
    for (const std::string& cell : cells_) {
      if (&cell != cells_.data()) csv_ += ',';
      append_csv_cell(csv_, cell);
    }
    csv_ += '\n';
  }

  JsonSplitter objects_;
  std::string object_;
  std::map<std::string, std::size_t> columns_;  ///< By path, in which a line end precedes each key.
  std::vector<std::string> cells_;
  bool header_known_ = false;
  std::string csv_;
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

ByteSource json_as_csv(ByteSource json, std::string name) {
  return [converter = std::make_shared<JsonToCsv>(std::move(json), std::move(name))](std::span<char> buffer) {
    return converter->read(buffer);
  };
}

}  // namespace ratecount::tools
