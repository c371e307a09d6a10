#include "processor/tools/tables/logs/log_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "processor/tools/tables/pattern.hpp"
#include "processor/tools/tables/times/time_reader.hpp"
#include "sniffer/decode/address_text.hpp"

namespace ratecount::tools {
namespace {

// The names before "deviceaddress" can only mean the sender of a frame.
constexpr std::string_view kAddressNames =
    "wlansa wlanta sa ta addr2 sourcemac srcmac sourceaddress transmitteraddress clientmac stationmac "
    "stamac macsrc macsource srcaddr sourceaddr clientaddress deviceaddress devicemac mac macaddress macaddr "
    "address addr src source transmitter sender client station device machash hashedmac machashed hash "
    "deviceid";
constexpr std::string_view kSenderNames = kAddressNames.substr(0, kAddressNames.find(" deviceaddress "));

constexpr std::string_view kWordsOfOtherRadios =
    "bssid da ra dst dest destination receiver ap ssid essid sensor sniffer";

/// The broadcast address marks a column of destinations.
std::optional<sniffer::MacAddress> sender_in_cell(std::string_view cell) {
  const std::optional<sniffer::MacAddress> address = address_in_cell(cell);
  return address != sniffer::MacAddress{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF} ? address : std::nullopt;
}

bool is_sender_address(const Cell& cell) { return sender_in_cell(cell.text).has_value(); }

/// Hexadecimal, Base64, a UUID or a label such as "device_17". Not an address with a maker's name or a mask.
bool may_be_hash(const Cell& cell) {
  static const Pattern kHash(R"((\w{3,9}:)?([-\w+/=]{10,}|(?=.*\d)[-\w+/=]{8,}))");  // As after "sha256:".
  static const Pattern kPartOfAddress(R"(.*xx-?xx|(\w\w-)+\w\w)", Pattern::icase);
  return match(cell.text, kHash) && !match(cell.text, kPartOfAddress);
}

/// Sure enough to know the column without a heading.
bool is_surely_hash(const Cell& cell) {
  const bool hexadecimal = std::ranges::all_of(cell.text, [](char c) { return sniffer::hex_digit(c) >= 0; });
  return may_be_hash(cell) && !is_all_digits(cell.text) && cell.text.size() >= (hexadecimal ? 8U : 20U);
}

/// A log may also hold the address of its sniffer or of an access point. Those vary far less than the
/// devices'.
Column take_sender_column(Table& table) {
  const Header& header = table.header();
  const auto holds_addresses = [&](Column column) {
    // A counter with twelve digits also reads as an address.
    return table.share(column, is_sender_address) > 0.5 && !header.is_named(column, kTimeNames) &&
           table.share(column, [](const Cell& cell) { return is_all_digits(cell.text); }) < 0.9;
  };
  const auto is_named = [&](Column column) { return header.is_named(column, kAddressNames); };
  const auto holds_hashes = [&](Column column) {
    return table.share(column, is_named(column) ? may_be_hash : is_surely_hash) > 0.5;
  };
  // Beside many real addresses, hashes are of something else. Those that never repeat identify rows.
  const bool has_many_addresses = !table
                                       .free_columns([&](Column column) {
                                         return holds_addresses(column) && table.variety(column) > 4 &&
                                                !header.has_word(column, kWordsOfOtherRadios);
                                       })
                                       .empty();
  const auto is_possible = [&](Column column) {
    const bool by_hashes = !has_many_addresses && holds_hashes(column) &&
                           (is_named(column) || table.variety(column) < table.sample().size());
    return (holds_addresses(column) || by_hashes) && !header.has_word(column, kWordsOfOtherRadios);
  };
  const auto varies = [&](Column column) {
    return header.width() > 0 && is_possible(column) && table.variety(column) > 1;
  };
  const auto varieties = [&](const std::vector<Column>& columns) {
    std::vector<std::string> each;
    each.reserve(columns.size());
    for (const Column column : columns)
      each.push_back(fmt::format("{} has {}", header.label(column), table.variety(column)));
    return ". Of different values, " + in_words(each);
  };
  return table.require(
      {"address", "the addresses of the probing devices", true, varieties},
      {[&](Column column) { return header.is_named(column, kSenderNames) && table.variety(column) > 1; },
       varies, is_possible, is_named, holds_addresses, holds_hashes});
}

/// FNV-1a. It only has to keep labels apart, since every address gets a keyed pseudonym next.
sniffer::MacAddress address_for_label(std::string_view label) {
  std::uint64_t digest = 0xCBF29CE484222325;
  for (const char c : label) digest = (digest ^ static_cast<unsigned char>(c)) * 0x100000001B3;
  digest ^= digest >> 40U;
  sniffer::MacAddress address{};
  for (std::size_t at = 0; at < address.size(); ++at)
    address[at] = static_cast<std::uint8_t>(digest >> (40 - 8 * at));
  address[0] = static_cast<std::uint8_t>((address[0] & 0xFCU) | 0x02U);
  return address;
}

}  // namespace

const ValueColumn kAddressColumn{.role = "address", .names = kAddressNames, .fits = [](const Cell& cell) {
                                   return is_sender_address(cell) || is_surely_hash(cell);
                                 }};

SenderColumn::SenderColumn(Table& table)
    : column_(take_sender_column(table)),
      chosen_(table.is_chosen("address")),
      hashed_(table.share(column_, [](const Cell& cell) { return address_in_cell(cell.text).has_value(); }) <
                  0.5 &&
              (chosen_ || (table.share(column_, may_be_hash) > 0.5 && table.variety(column_) > 2))) {}

std::optional<sniffer::MacAddress> SenderColumn::read(const Row& row) const {
  const Cell& cell = row[column_];
  if (!hashed_) return sender_in_cell(cell.text);
  if (chosen_ ? !is_filled(cell) : !may_be_hash(cell)) return {};
  return address_for_label(cell.text);
}

}  // namespace ratecount::tools
