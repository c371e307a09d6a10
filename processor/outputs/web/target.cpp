#include "processor/outputs/web/target.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/url/pct_string_view.hpp>

#include "common/error.hpp"
#include "common/time_text.hpp"

namespace ratecount::outputs {
namespace {

/// Removes and returns the text before the separator, and removes the separator too.
std::string_view take_until(std::string_view& text, char separator) {
  const std::string_view head = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(head.size() + 1, text.size()));
  return head;
}

/// Piece by piece, because Boost's parser of whole queries refuses the raw UTF-8 that curl sends.
std::string decode_query_text(std::string_view text) {
  const auto encoded = boost::urls::make_pct_string_view(text);
  if (!encoded) {
    throw UserError("the query has a % without two hex digits after it", "Write a percent sign as %25");
  }
  boost::urls::encoding_opts options;
  options.space_as_plus = true;
  return encoded->decode(options);
}

std::optional<Time> parse_query_time(std::string text) {
  if (text.size() == std::string_view{"2024-03-14"}.size()) text += "T00:00:00Z";
  // The plus of an offset that was not percent-encoded arrives as a space.
  std::ranges::replace(text, ' ', '+');
  return parse_time(std::move(text));
}

}  // namespace

RequestTarget::RequestTarget(std::string_view target) {
  // RFC 9112 has a server accept the absolute form too, which clients send to proxies.
  if (constexpr std::string_view kScheme = "http://"; target.starts_with(kScheme)) {
    target.remove_prefix(std::min(target.find('/', kScheme.size()), target.size()));
  }
  if (!target.starts_with('/')) throw UserError("the request names no path", "Start the path with /");
  path_ = take_until(target, '?');
  while (!target.empty()) {
    std::string_view value = take_until(target, '&');
    if (value.empty()) continue;
    const std::string_view key = take_until(value, '=');
    parameters_.emplace_back(decode_query_text(key), decode_query_text(value));
  }
}

void RequestTarget::allow_only(std::initializer_list<std::string_view> keys) const {
  for (const auto& [key, value] : parameters_) {
    if (std::ranges::find(keys, key) != keys.end()) continue;
    throw UserError("the query has a parameter that this path does not take",
                    keys.size() == 0 ? "Leave it out" : fmt::format("Use only {}", fmt::join(keys, ", ")));
  }
}

std::vector<std::string> RequestTarget::all(std::string_view key) const {
  std::vector<std::string> values;
  for (const auto& parameter : parameters_) {
    if (parameter.first == key) values.push_back(parameter.second);
  }
  return values;
}

std::optional<std::string> RequestTarget::text(std::string_view key) const {
  const std::vector<std::string> values = all(key);
  if (values.size() > 1) throw UserError(fmt::format("\"{}\" is given twice", key), "Give it once");
  return values.empty() ? std::nullopt : std::optional{values.front()};
}

std::optional<bool> RequestTarget::flag(std::string_view key) const {
  const auto value = text(key);
  if (!value) return std::nullopt;
  if (value == "true" || value == "false") return value == "true";
  throw UserError(fmt::format("\"{}\" is neither true nor false", key), "Write one of those");
}

std::optional<Time> RequestTarget::time(std::string_view key) const {
  const auto value = text(key);
  if (!value) return std::nullopt;
  if (const auto parsed = parse_query_time(*value)) return parsed;
  throw UserError(fmt::format("\"{}\" is not a time with a zone", key),
                  "Write it as 2024-03-14T13:00:00Z, 2024-03-14T14:00:00+01:00 or 2024-03-14");
}

std::optional<Duration> RequestTarget::duration(std::string_view key) const {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const auto refusal = [key] {
    return UserError(fmt::format("\"{}\" is not a duration of a second or more", key),
                     "Write it as 90s, 15m or 1h");
  };
  Duration parsed{};
  try {
    parsed = parse_duration(*value);
  } catch (const UserError&) {
    throw refusal();
  }
  if (parsed < std::chrono::seconds{1}) throw refusal();
  return parsed;
}

}  // namespace ratecount::outputs
