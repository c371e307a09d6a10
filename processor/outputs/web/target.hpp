#pragma once

#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount::outputs {

/// The path and the decoded query of an HTTP request. Every failure is a UserError.
/// Its text never repeats the request's bytes, which need not be UTF-8.
class RequestTarget {
 public:
  explicit RequestTarget(std::string_view target);

  const std::string& path() const { return path_; }
  bool wants_csv() const { return path_.ends_with(".csv"); }

  /// Refuses other parameters, since a misspelt one would silently give another answer.
  void allow_only(std::initializer_list<std::string_view> keys) const;

  std::vector<std::string> all(std::string_view key) const;
  /// The value of a parameter that may be given once.
  std::optional<std::string> text(std::string_view key) const;
  /// "true" or "false".
  std::optional<bool> flag(std::string_view key) const;
  /// RFC 3339, or a date, which stands for its midnight in UTC.
  std::optional<Time> time(std::string_view key) const;
  /// A second or more, such as "15m".
  std::optional<Duration> duration(std::string_view key) const;

 private:
  std::string path_;
  std::vector<std::pair<std::string, std::string>> parameters_;
};

}  // namespace ratecount::outputs
