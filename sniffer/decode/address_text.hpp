#pragma once

#include <optional>
#include <string_view>

#include "sniffer/decode/probe.hpp"

namespace ratecount::sniffer {

/// The addresses that begin with the same `bits` bits.
struct AddressPrefix {
  std::uint64_t first = 0;  ///< The lowest of them, as address_number() gives it.
  unsigned bits = 48;
};

constexpr std::uint64_t address_number(const MacAddress& address) {
  std::uint64_t number = 0;
  for (const std::uint8_t byte : address) number = number << 8U | byte;
  return number;
}

/// Reads an address, or a prefix of at least 24 bits, in either case: "dc:fb:48:68:be:e4", "DC-FB-48",
/// "dcfb.4868.bee4", "dcfb48", "0:1b:c:d4:e:f", "dc:fb:48:*", "dc:fb:48:xx:xx:xx" or "dc:fb:48:60:00:00/28".
std::optional<AddressPrefix> parse_address_prefix(std::string_view text);

/// Reads a whole address in any of those spellings.
std::optional<MacAddress> parse_address(std::string_view text);

/// The value of a hexadecimal digit, or -1.
constexpr int hex_digit(char letter) {
  if (letter >= '0' && letter <= '9') return letter - '0';
  if (letter >= 'a' && letter <= 'f') return letter - 'a' + 10;
  if (letter >= 'A' && letter <= 'F') return letter - 'A' + 10;
  return -1;
}

/// Fills `bytes` from exactly two digits each. False for any other text.
constexpr bool parse_hex(std::string_view text, std::span<std::uint8_t> bytes) {
  if (text.size() != 2 * bytes.size()) return false;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    const int high = hex_digit(text[2 * at]);
    const int low = hex_digit(text[2 * at + 1]);
    if (high < 0 || low < 0) return false;
    bytes[at] = static_cast<std::uint8_t>(16 * high + low);
  }
  return true;
}

}  // namespace ratecount::sniffer
