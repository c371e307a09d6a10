#include "processor/config/spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>
#include <utility>

namespace ratecount::config {
namespace {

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

}  // namespace ratecount::config
