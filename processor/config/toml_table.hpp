#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "schemas/time.hpp"

namespace ratecount::config {

/// Typed reading of one TOML table. Every error is a UserError with the file and the line.
class TomlTable {
 public:
  using Keys = std::initializer_list<std::string_view>;

  struct Range {
    double least;
    double most;
  };

  /// Refuses any key that is not in `keys`. An empty `keys` allows every key. `table` must outlive this
  /// object.
  TomlTable(const toml::table& table, std::filesystem::path file, std::string title, Keys keys);

  bool has(std::string_view key) const { return table_->contains(key); }
  std::vector<std::string> keys() const;

  std::optional<std::string> text(std::string_view key) const;
  /// Reads a required name, and checks that it is safe in topics.
  std::string name(std::string_view key, std::string_view what) const;
  /// A list of texts, or one text.
  std::vector<std::string> texts(std::string_view key) const;
  /// A text, or a number or truth value as it would be written.
  std::optional<std::string> payload(std::string_view key) const;
  std::optional<bool> flag(std::string_view key) const;
  std::optional<double> number(std::string_view key, Range range) const;
  std::optional<int> integer(std::string_view key, Range range) const;
  std::optional<Duration> duration(std::string_view key, Duration least, Duration most) const;
  /// Relative to the file's folder.
  std::optional<std::filesystem::path> path(std::string_view key) const;
  /// The value of `key`, or of the file in `key`_file, or of the environment variable in `key`_env. Empty if
  /// none of the three is there.
  std::string secret(const std::string& key) const;
  /// Which of those three keys the table has; `key` if it has none.
  std::string secret_key(const std::string& key) const;

  std::optional<TomlTable> table(std::string_view key, Keys keys) const;
  std::vector<TomlTable> tables(std::string_view key, Keys keys) const;

  /// "file:line" of the key, or of the table where the key is absent. A room made on the page gives its name.
  std::string place(std::string_view key = {}) const;
  [[noreturn]] void fail(std::string_view key, const std::string& cause, const std::string& remedy) const;
  /// Runs `action`, and puts the key's place in front of a UserError from it.
  void at(std::string_view key, const std::function<void()>& action) const;

 private:
  std::string title_of(std::string_view key) const;

  const toml::table* table_;
  std::filesystem::path file_;
  std::string title_;  ///< Such as "area"; empty at the top.
};

}  // namespace ratecount::config
