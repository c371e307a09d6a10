#pragma once

// All JSON that RateCount sends is built with Boost.JSON, and becomes text here.

#include <boost/json/value.hpp>
#include <boost/json/value_from.hpp>
#include <optional>
#include <string>
#include <string_view>

#include "schemas/time.hpp"

namespace ratecount::outputs {

namespace json = boost::json;

/// Unlike json::serialize(), it writes 32.95 and not 3.295E1. A number that is not finite becomes null.
std::string json_text(const json::value& value);

/// An object with the members of both, in order.
json::object joined(json::object first, json::object second);
/// How every message about a site begins: the format's version and the site's name, then the members.
json::object site_json(std::string_view site, json::object members);

/// Null for an empty text.
json::value text_or_null(std::string_view text);
json::value time_or_null(std::optional<Time> time);

/// The array's strings, with the separator between them.
std::string join_texts(const json::array& texts, std::string_view separator);

json::array array_of(const auto& items, const auto& convert) {
  json::array array;
  for (const auto& item : items) array.emplace_back(convert(item));
  return array;
}

/// Writes an object that is too long to be made at once. The text of begin(), of each element and of end()
/// together is that object.
class LongJsonArray {
 public:
  /// The members of `head`, and the opening of the array under `key`.
  static std::string begin(json::object head, std::string_view key);
  std::string element(const json::value& value);
  /// The closing of the array, and the members of `tail`.
  static std::string end(const json::object& tail = {});

 private:
  std::string_view separator_;
};

}  // namespace ratecount::outputs
