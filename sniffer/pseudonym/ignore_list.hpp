#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sniffer/decode/address_text.hpp"

namespace ratecount::sniffer {

/// Addresses and vendor prefixes that are not counted. Its errors never quote an address.
class IgnoreList {
 public:
  /// Adds one line: addresses or prefixes as parse_address_prefix() reads them, with any label or comment.
  /// Throws UserError.
  void add(std::string_view line);
  void add(std::span<const std::string> lines);
  /// Adds each line of a text. Throws UserError, which starts with "<name>:<line number>".
  /// False if the text has no entry.
  bool add_lines(std::string_view text, std::string_view name);
  bool add_file(const std::filesystem::path& path);

  bool contains(const MacAddress& address) const;
  bool empty() const { return ranges_.empty(); }

 private:
  struct Range {
    std::uint64_t first;
    std::uint64_t last;
  };

  void insert(const std::vector<AddressPrefix>& prefixes);

  std::vector<Range> ranges_;  ///< Sorted and disjoint.
};

/// What to tell the user where add_file() found no entry.
std::string empty_list_warning(const std::filesystem::path& path);

}  // namespace ratecount::sniffer
