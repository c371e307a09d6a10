#include "processor/config/toml_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/error.hpp"
#include "common/names.hpp"
#include "common/time_text.hpp"
#include "processor/config/toml_text.hpp"

namespace ratecount::config {
namespace {

/// Below a table's heading, TOML takes these for keys of that table.
constexpr std::array<std::string_view, 7> kSiteKeys{"site",      "timezone", "state_dir",  "max_wait",
                                                    "rotate_at", "ignore",   "ignore_file"};

/// Levenshtein's distance, whatever the letter case.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return std::tolower(static_cast<unsigned char>(c)); };
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char from : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (lower(from) == lower(b[j - 1]) ? 0 : 1);
      diagonal = std::exchange(row[j], std::min({replaced, row[j] + 1, row[j - 1] + 1}));
    }
  }
  return row.back();
}

/// A key in our own words, where it has those of other tools.
std::string in_our_words(std::string_view key) {
  constexpr std::pair<std::string_view, std::string_view> kSynonyms[] = {{"rssi", "signal"},
                                                                         {"RSSI", "signal"},
                                                                         {"dbm", "signal"},
                                                                         {"minimum", "min"},
                                                                         {"maximum", "max"},
                                                                         {"signal_threshold", "min_signal"},
                                                                         {"signal_limit", "min_signal"}};
  std::string ours(key.substr(0, 100));
  for (const auto& [theirs, word] : kSynonyms) {
    if (const std::size_t at = ours.find(theirs); at != std::string::npos)
      ours.replace(at, theirs.size(), word);
  }
  return ours;
}

/// The letters of a key's words that the other key has too, in any order.
std::size_t letters_in_shared_words(std::string_view key, std::string_view other) {
  std::size_t letters = 0;
  while (!key.empty()) {
    const std::string_view word = key.substr(0, key.find('_'));
    if (word.size() >= 3 && other.find(word) != std::string_view::npos) letters += word.size();
    key.remove_prefix(std::min(key.size(), word.size() + 1));
  }
  return letters;
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::filesystem::path& file) {
  try {
    return toml::parse(prepare_toml(text, file));
  } catch (const toml::parse_error& error) {
    // From "saw" on, the parser quotes the file, which may be at a secret.
    const std::string_view cause = error.description().substr(0, error.description().find(", saw "));
    throw UserError(
        fmt::format("{}:{}: this is not valid TOML ({})", file.string(), error.source().begin.line, cause),
        "Write key = value, with text and durations in straight double quotes, and save as UTF-8");
  }
}

std::string suggest(std::string_view word, const std::vector<std::string_view>& choices) {
  if (choices.empty()) return "Remove it";
  const std::string ours = in_our_words(word);
  const auto distance = [&](std::string_view choice) { return edit_distance(ours, choice); };
  std::string_view nearest = *std::ranges::min_element(choices, {}, distance);
  const bool misspelt = distance(nearest) <= std::max<std::size_t>(2, nearest.size() / 3);
  if (!misspelt) {
    nearest = *std::ranges::max_element(choices, {}, [&](std::string_view choice) {
      return std::pair(letters_in_shared_words(choice, ours), -static_cast<std::ptrdiff_t>(distance(choice)));
    });
  }
  if (misspelt || choices.size() > 40) return fmt::format("Write \"{}\" if you meant that", nearest);
  return fmt::format("The nearest is \"{}\"; the choices are {}", nearest, fmt::join(choices, ", "));
}

TomlTable::TomlTable(const toml::table& table, std::filesystem::path file, std::string title, Keys keys)
    : table_(&table), file_(std::move(file)), title_(std::move(title)) {
  if (keys.size() == 0) return;
  for (const auto& [key, value] : table) {
    if (std::ranges::find(keys, key.str()) != keys.end()) continue;
    const bool misplaced = !title_.empty() && std::ranges::find(kSiteKeys, key.str()) != kSiteKeys.end();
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
