#include "processor/tools/tables/header.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace ratecount::tools {

Header::Header(const Row& row) {
  constexpr std::size_t kLongestHeading = 200;
  for (Column column = 0, end = row.width(); column < end; ++column)
    headings_.push_back(row[column].text.substr(0, kLongestHeading));
}

std::vector<std::string> Header::words(Column column) const {
  std::vector<std::string> words;
  char previous = ' ';
  for (const char c : heading(column)) {
    const bool starts = !is_ascii_letter(previous) || (previous >= 'a' && c <= 'Z');
    if (is_ascii_letter(c)) (starts ? words.emplace_back() : words.back()) += ascii_lower({&c, 1});
    previous = c;
  }
  return words;
}

bool Header::agrees_with(const Header& other) const {
  const auto is_headed = std::not_fn(&std::string::empty);
  const auto [ours, theirs] =
      std::mismatch(std::ranges::find_if(headings_, is_headed), headings_.end(),
                    std::ranges::find_if(other.headings_, is_headed), other.headings_.end());
  return ours == headings_.end() || theirs == other.headings_.end();
}

bool Header::is_named(Column column, std::string_view names) const {
  return is_one_of(names, letters_and_digits(heading(column).substr(0, heading(column).find_first_of("(["))));
}

bool Header::has_word(Column column, std::string_view list) const {
  return std::ranges::any_of(words(column), [&](const std::string& word) { return is_one_of(list, word); });
}

std::optional<Column> Header::find(std::string_view names) const {
  for (Column column = 0; column < width(); ++column) {
    if (is_named(column, names)) return column;
  }
  return {};
}

std::optional<Column> Header::find_choice(std::string_view choice) const {
  const auto found = std::ranges::find(headings_, ascii_lower(choice), ascii_lower);
  if (found != headings_.end()) return static_cast<Column>(found - headings_.begin());
  if (!is_all_digits(choice) || choice.size() > 5 || choice.starts_with('0')) return {};
  return std::stoul(std::string(choice)) - 1;
}

std::string Header::label(Column column) const {
  const std::string quoted = quote_cell(heading(column));
  return heading(column).empty() || !quoted.starts_with('"') ? fmt::format("column {}", column + 1) : quoted;
}

std::string Header::labels(const std::vector<Column>& columns) const {
  std::vector<std::string> labels(columns.size());
  std::ranges::transform(columns, labels.begin(), [&](Column column) { return label(column); });
  return in_words(labels);
}

}  // namespace ratecount::tools
