#include "processor/outputs/text/json_text.hpp"

#include <fmt/format.h>

#include <boost/json/serialize.hpp>
#include <cmath>
#include <utility>

#include "common/time_text.hpp"

namespace ratecount::outputs {
namespace {

void append_json(std::string& text, const json::value& value) {
  std::string_view separator;
  if (const json::object* object = value.if_object()) {
    text += '{';
    for (const auto& member : *object) {
      text.append(std::exchange(separator, ",")).append(json::serialize(member.key())).append(":");
      append_json(text, member.value());
    }
    text += '}';
  } else if (const json::array* array = value.if_array()) {
    text += '[';
    for (const json::value& element : *array) append_json(text += std::exchange(separator, ","), element);
    text += ']';
  } else if (const double* number = value.if_double()) {
    text += std::isfinite(*number) ? fmt::to_string(*number) : "null";
  } else {
    text += json::serialize(value);
  }
}

}  // namespace

std::string json_text(const json::value& value) {
  std::string text;
  append_json(text, value);
  return text;
}

json::object joined(json::object first, json::object second) {
  first.reserve(first.size() + second.size());
  for (auto& member : second) first[member.key()] = std::move(member.value());
  return first;
}

json::object site_json(std::string_view site, json::object members) {
  return joined({{"v", 1}, {"site", site}}, std::move(members));
}

json::value text_or_null(std::string_view text) { return text.empty() ? json::value() : json::value(text); }

json::value time_or_null(std::optional<Time> time) { return text_or_null(time ? format_time(*time) : ""); }

std::string join_texts(const json::array& texts, std::string_view separator) {
  std::string text;
  for (const json::value& item : texts)
    text.append(&item == texts.begin() ? "" : separator).append(item.as_string());
  return text;
}

std::string LongJsonArray::begin(json::object head, std::string_view key) {
  head[key].emplace_array();
  const std::string whole = json_text(std::move(head));
  return whole.substr(0, whole.size() - end().size());
}

std::string LongJsonArray::element(const json::value& value) {
  std::string text(std::exchange(separator_, ","));
  append_json(text, value);
  return text;
}

std::string LongJsonArray::end(const json::object& tail) {
  return (tail.empty() ? "]" : "],") + json_text(tail).substr(1);
}

}  // namespace ratecount::outputs
