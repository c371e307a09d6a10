#include "sniffer/pseudonym/ignore_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"
#include "common/files.hpp"

namespace ratecount::sniffer {
namespace {

constexpr std::string_view kEntrySeparators = " \t\r\n,;=\"'[]()";

UserError unreadable_entry() {
  return {"an entry of the ignore list is neither an address nor a vendor prefix",
          "Write six bytes such as xx:xx:xx:xx:xx:xx or at least the first three, and start comments with #"};
}

std::vector<std::string_view> split_entries(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t start = 0;
       (start = text.find_first_not_of(kEntrySeparators, start)) != std::string_view::npos;) {
    words.push_back(text.substr(start, text.find_first_of(kEntrySeparators, start) - start));
    start += words.back().size();
  }
  return words;
}

/// Tells a whole address, even a mistyped one, from a word such as "printer" or "2024-03-14".
bool is_meant_as_address(std::string_view word) {
  const auto digits = std::ranges::count_if(word, [](char letter) { return hex_digit(letter) >= 0; });
  const bool ip_address = std::ranges::count(word, '.') == 3 || word.find("::") != std::string_view::npos;
  return !ip_address &&
         (std::ranges::count(word, ':') >= 3 || (digits >= 10 && std::ssize(word) - digits <= 6));
}

/// Removes the comment, and turns the typographic characters that editors put in into plain ones.
std::string plain_entries(std::string_view line) {
  std::string text(line.substr(0, std::min(line.find('#'), line.find("//"))));
  for (const std::string_view mark : {"\u00A0", "\u200B", "\uFEFF", "\u2018", "\u2019", "\u201C", "\u201D"}) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos;) {
      std::fill_n(&text[at], mark.size(), ' ');
    }
  }
  text.erase(0, text.find_first_not_of(" \t"));
  return text.starts_with(';') ? "" : text;
}

void read_entries(std::string_view line, std::vector<AddressPrefix>& prefixes) {
  const std::string text = plain_entries(line);
  const std::vector<std::string_view> words = split_entries(text);
  if (words.empty()) return;
  // Alone on its line, an address may have spaces between its bytes.
  if (const auto address = parse_address(text); address && words.size() == address->size()) {
    return prefixes.push_back({.first = address_number(*address)});
  }

  // A label such as "facade" or "202403" reads as a prefix too, so bare digits count only in first place.
  const bool has_address =
      std::ranges::any_of(words, [](std::string_view word) { return parse_address(word).has_value(); });
  bool found = false;
  for (const std::string_view word : words) {
    const auto prefix = parse_address_prefix(word);
    const bool bytewise = word.size() > 2 && (word[2] == ':' || word[2] == '-');
    const bool surely_prefix = bytewise || (!has_address && word == words.front());
    if (!is_meant_as_address(word) && !(prefix && surely_prefix)) continue;
    if (!prefix) throw unreadable_entry();
    prefixes.push_back(*prefix);
    found = true;
  }
  if (!found) throw unreadable_entry();
}

}  // namespace

void IgnoreList::add(std::string_view line) {
  std::vector<AddressPrefix> prefixes;
  read_entries(line, prefixes);
  insert(prefixes);
}

void IgnoreList::add(std::span<const std::string> lines) {
  std::vector<AddressPrefix> prefixes;
  for (const std::string& line : lines) read_entries(line, prefixes);
  insert(prefixes);
}

bool IgnoreList::add_lines(std::string_view text, std::string_view name) {
  std::vector<AddressPrefix> prefixes;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    text.remove_prefix(line.size());
    text.remove_prefix(text.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, text.size()));
    try {
      read_entries(line, prefixes);
    } catch (const UserError& error) {
      throw UserError(fmt::format("{}:{}", name, number), error);
    }
  }
  insert(prefixes);
  return !prefixes.empty();
}

bool IgnoreList::add_file(const std::filesystem::path& path) {
  return add_lines(read_text_file(path, "ignore list"), path.string());
}

bool IgnoreList::contains(const MacAddress& address) const {
  const std::uint64_t number = address_number(address);
  const auto range = std::ranges::lower_bound(ranges_, number, {}, &Range::last);
  return range != ranges_.end() && range->first <= number;
}

void IgnoreList::insert(const std::vector<AddressPrefix>& prefixes) {
  std::vector<Range> all = std::exchange(ranges_, {});
  for (const auto& [first, bits] : prefixes)
    all.push_back({first, first | ((std::uint64_t{1} << (48 - bits)) - 1)});
  std::ranges::sort(all, {}, &Range::first);
  for (const Range& range : all) {
    if (ranges_.empty() || range.first > ranges_.back().last) ranges_.push_back(range);
    ranges_.back().last = std::max(ranges_.back().last, range.last);
  }
}

std::string empty_list_warning(const std::filesystem::path& path) {
  return fmt::format("the ignore list {} is empty, or holds only comments, so it leaves nothing out.",
                     path.string());
}

}  // namespace ratecount::sniffer
