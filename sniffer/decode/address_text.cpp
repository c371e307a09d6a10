#include "sniffer/decode/address_text.hpp"

#include <algorithm>
#include <charconv>

namespace ratecount::sniffer {
namespace {

constexpr std::string_view kAddressSeparators = ":-. ";
constexpr unsigned kAddressBits = 48;
constexpr unsigned kVendorBits = 24;

/// Reads groups of digits, with `first` holding just those digits.
std::optional<AddressPrefix> read_digit_groups(std::string_view text) {
  const auto groups = 1 + std::ranges::count_if(text, [](char letter) { return hex_digit(letter) < 0; });
  AddressPrefix digits{.bits = 0};
  while (!text.empty()) {
    const std::string_view group = text.substr(0, text.find_first_of(kAddressSeparators));
    text.remove_prefix(std::min(text.size(), group.size() + 1));
    // BSD tools leave out a byte's leading zero. In a prefix that would be ambiguous.
    const std::size_t width = group.size() == 1 && groups == 6 ? 2 : group.size();
    if (width == 0 || width % 2 != 0 || digits.bits + 4 * width > kAddressBits) return std::nullopt;
    std::uint64_t value = 0;
    if (std::from_chars(group.begin(), group.end(), value, 16).ptr != group.end()) return std::nullopt;
    digits.first = digits.first << (4 * width) | value;
    digits.bits += static_cast<unsigned>(4 * width);
  }
  return digits;
}

}  // namespace

std::optional<AddressPrefix> parse_address_prefix(std::string_view text) {
  std::optional<unsigned> length;
  if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
    if (std::from_chars(text.begin() + slash + 1, text.end(), length.emplace()).ptr != text.end()) {
      return std::nullopt;
    }
    text = text.substr(0, slash);
  }
  if (text.starts_with("0x")) text.remove_prefix(2);
  text = text.substr(0, text.find_last_not_of(":-. *?xX") + 1);

  const auto digits = read_digit_groups(text);
  if (!digits) return std::nullopt;
  const unsigned bits = length.value_or(digits->bits);
  if (bits < kVendorBits || bits > digits->bits) return std::nullopt;
  return AddressPrefix{digits->first >> (digits->bits - bits) << (kAddressBits - bits), bits};
}

std::optional<MacAddress> parse_address(std::string_view text) {
  const auto prefix = parse_address_prefix(text);
  if (!prefix || prefix->bits != kAddressBits) return std::nullopt;
  MacAddress address{};
  for (std::size_t at = 0; at < address.size(); ++at) {
    address[at] = static_cast<std::uint8_t>(prefix->first >> (40 - 8 * at));
  }
  return address;
}

}  // namespace ratecount::sniffer
