#include "processor/tools/tables/layout/header.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {

Header::Header(std::vector<std::string> headings) : headings_(std::move(headings)) {
  constexpr std::size_t kLongestHeading = 200;
  while (!headings_.empty() && headings_.back().empty()) headings_.pop_back();
  for (std::string& heading : headings_) heading.resize(std::min(heading.size(), kLongestHeading));
}

std::string Header::name(Column column) const {
  return letters_and_digits(heading(column).substr(0, heading(column).find_first_of("([")));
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

bool Header::is_named(Column column, std::string_view names) const { return is_one_of(names, name(column)); }

bool Header::has_word(Column column, std::string_view list) const {
  return std::ranges::any_of(words(column), [&](const std::string& word) { return is_one_of(list, word); });
}

bool Header::is_percentage(Column column) const {
  return heading(column).find('%') != std::string_view::npos ||
         has_word(column,
                  "percent percentage pct perc prozent ratio rate share fraction utilization "
                  "utilisation auslastung");
}

std::optional<Column> Header::find(std::string_view names, Column end) const {
  std::optional<Column> best;
  std::optional<std::size_t> best_place;
  for (Column column = 0; column < std::min(width(), end); ++column) {
    const auto place = place_in(names, name(column));
    if (place && (!best_place || place < best_place) && !is_percentage(column)) {
      best = column;
      best_place = place;
    }
  }
  return best;
}

std::optional<Column> Header::find_heading(std::string_view heading) const {
  const auto found = std::ranges::find(headings_, ascii_lower(heading), ascii_lower);
  if (heading.empty() || found == headings_.end()) return {};
  return static_cast<Column>(found - headings_.begin());
}

std::optional<Column> Header::find_choice(std::string_view choice) const {
  if (const auto column = find_heading(choice)) return column;
  if (!is_all_digits(choice) || choice.size() > 5 || choice.starts_with('0')) return {};
  return std::stoul(std::string(choice)) - 1;
}

std::string Header::label(Column column) const {
  const std::string quoted = quote_cell(heading(column));
  return heading(column).empty() || !quoted.starts_with('"') ? fmt::format("column {}", column + 1) : quoted;
}

}  // namespace ratecount::tools
