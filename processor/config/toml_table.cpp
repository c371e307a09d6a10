#include "processor/config/toml_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/names.hpp"
#include "common/time_text.hpp"
#include "processor/config/spelling.hpp"

namespace ratecount::config {
namespace {

/// Below a table's heading, TOML takes these for keys of that table.
constexpr std::string_view kSiteKeys[] = {"site",     "state_dir", "timezone", "opening_hours", "keep",
                                          "max_wait", "rotate_at", "ignore",   "ignore_file"};

}  // namespace

TomlTable::TomlTable(const toml::table& table, std::filesystem::path file, std::string title, Keys keys)
    : table_(&table), file_(std::move(file)), title_(std::move(title)) {
  if (keys.size() == 0) return;
  for (const auto& [key, value] : table) {
    if (std::ranges::find(keys, key.str()) != keys.end()) continue;
    const bool misplaced = !title_.empty() && std::ranges::count(kSiteKeys, key.str()) > 0;
    fail(key.str(),
         fmt::format("unknown key \"{}\" {}", key.str(),
                     title_.empty() ? "at the top level" : "in [" + title_ + "]"),
         misplaced ? "Move it above the first line in brackets" : suggest(key.str(), keys));
  }
}

std::vector<std::string> TomlTable::keys() const {
  std::vector<std::string> keys;
  for (const auto& [key, value] : *table_) keys.emplace_back(key.str());
  return keys;
}

std::optional<std::string> TomlTable::text(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  if (const auto* text = table_->get_as<std::string>(key)) return text->get();
  fail(key, fmt::format("{} is not a text", key), "Put its value in double quotes");
}

std::string TomlTable::name(std::string_view key, std::string_view what) const {
  const std::optional<std::string> name = text(key);
  if (!name) fail(key, fmt::format("the {} has no name", what), fmt::format("Add {} = \"...\"", key));
  at(key, [&] { check_name(what, *name); });
  return *name;
}

std::vector<std::string> TomlTable::texts(std::string_view key) const {
  if (!has(key)) return {};
  if (const auto* text = table_->get_as<std::string>(key)) return {text->get()};
  const toml::array* list = table_->get_as<toml::array>(key);
  if (list == nullptr || !std::ranges::all_of(*list, &toml::node::is_string)) {
    fail(key, fmt::format("{} is not a list of texts", key), fmt::format(R"(Write {} = ["a", "b"])", key));
  }
  std::vector<std::string> texts;
  for (const toml::node& item : *list) texts.push_back(item.as_string()->get());
  return texts;
}

std::optional<std::string> TomlTable::payload(std::string_view key) const {
  if (const auto* flag = table_->get_as<bool>(key)) return flag->get() ? "true" : "false";
  if (const auto* whole = table_->get_as<std::int64_t>(key)) return std::to_string(whole->get());
  if (const auto* real = table_->get_as<double>(key)) return fmt::to_string(real->get());
  return text(key);
}

std::optional<bool> TomlTable::flag(std::string_view key) const {
  if (!has(key)) return std::nullopt;
  if (const auto* flag = table_->get_as<bool>(key)) return flag->get();
  fail(key, fmt::format("{} is neither true nor false", key), "Write one of those, without quotes");
}

std::optional<double> TomlTable::number(std::string_view key, Range range) const {
  if (!has(key)) return std::nullopt;
  const std::optional<double> value = table_->get(key)->value<double>();
  if (!value || !(*value >= range.least && *value <= range.most)) {
    fail(key, fmt::format("{} is {}", key, value ? "out of range" : "not a number"),
         fmt::format("Write a number from {} to {}, without quotes", range.least, range.most));
  }
  return value;
}

std::optional<int> TomlTable::integer(std::string_view key, Range range) const {
  const std::optional<double> value = number(key, range);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value)) fail(key, fmt::format("{} has a fraction", key), "Write a whole number");
  return static_cast<int>(*value);
}

std::optional<Duration> TomlTable::duration(std::string_view key, Duration least, Duration most) const {
  const std::optional<std::string> written = payload(key);
  if (!written) return std::nullopt;
  Duration value{};
  at(key, [&] { value = parse_duration(*written); });
  if (value < least || value > most) {
    fail(key, fmt::format("{} is out of range", key),
         fmt::format("Use {} to {}", format_duration(least), format_duration(most)));
  }
  return value;
}

std::optional<std::filesystem::path> TomlTable::path(std::string_view key) const {
  const std::optional<std::string> written = text(key);
  if (!written) return std::nullopt;
  if (written->empty()) fail(key, fmt::format("{} is empty", key), "Give a path, or remove the line");
  return file_.parent_path() / *written;
}

std::string TomlTable::secret(const std::string& key) const {
  const std::string file_key = key + "_file";
  const std::string env_key = key + "_env";
  if (int{has(key)} + int{has(file_key)} + int{has(env_key)} > 1) {
    fail(key, fmt::format("the {} is given more than once", key),
         fmt::format("Keep one of {}, {} and {}", key, file_key, env_key));
  }
  std::string found = text(key).value_or("");
  if (const auto file = path(file_key)) {
    at(file_key, [&] { found = read_secret_file(*file, key + " file"); });
  }
  if (const auto variable = text(env_key)) {
    const char* value = std::getenv(variable->c_str());
    if (value == nullptr || *value == '\0') {
      // Not named, since a secret is easily pasted here by mistake.
      fail(env_key, fmt::format("the environment variable that {} names is not set", env_key),
           fmt::format("Set it, or use {}", file_key));
    }
    found = value;
  }
  return found;
}

std::string TomlTable::secret_key(const std::string& key) const {
  return has(key + "_file") ? key + "_file" : has(key + "_env") ? key + "_env" : key;
}

std::optional<TomlTable> TomlTable::table(std::string_view key, Keys keys) const {
  if (!has(key)) return std::nullopt;
  if (const auto* inner = table_->get_as<toml::table>(key))
    return TomlTable(*inner, file_, title_of(key), keys);
  fail(key, fmt::format("{} is not a table", key),
       fmt::format("Write its keys under a line [{}]", title_of(key)));
}

std::vector<TomlTable> TomlTable::tables(std::string_view key, Keys keys) const {
  if (!has(key)) return {};
  const toml::array* list = table_->get_as<toml::array>(key);
  if (list == nullptr || !list->is_array_of_tables()) {
    fail(key, fmt::format("{} is not a list of tables", key),
         fmt::format("Start each one with a line [[{}]], in double brackets", title_of(key)));
  }
  std::vector<TomlTable> tables;
  for (const toml::node& item : *list)
    tables.emplace_back(*item.as_table(), file_, "[" + title_of(key) + "]", keys);
  return tables;
}

std::string TomlTable::title_of(std::string_view key) const {
  std::string parent = title_;
  std::erase_if(parent, [](char c) { return c == '[' || c == ']'; });
  return parent.empty() ? std::string(key) : fmt::format("{}.{}", parent, key);
}

std::string TomlTable::place(std::string_view key) const {
  const toml::node* node = has(key) ? table_->get(key) : table_;
  if (const auto& label = node->source().path) return *label;
  return fmt::format("{}:{}", file_.string(), std::max(node->source().begin.line, 1U));
}

void TomlTable::fail(std::string_view key, const std::string& cause, const std::string& remedy) const {
  throw UserError(place(key), UserError(cause, remedy));
}

void TomlTable::at(std::string_view key, const std::function<void()>& action) const {
  try {
    action();
  } catch (const UserError& error) {
    throw UserError(place(key), error);
  }
}

}  // namespace ratecount::config
