#include "processor/tools/tables/logs/sender_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>

#include "processor/tools/tables/cells.hpp"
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

/// The broadcast address marks a column of destinations.
std::optional<sniffer::MacAddress> sender_in_cell(std::string_view cell) {
  const std::optional<sniffer::MacAddress> address = address_in_cell(cell);
  return address != sniffer::MacAddress{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF} ? address : std::nullopt;
}

bool is_sender_address(std::string_view cell) { return sender_in_cell(cell).has_value(); }

/// Hexadecimal, Base64, a UUID or a label such as "device_17". Not an address with a maker's name or a mask.
bool may_be_hash(std::string_view cell) {
  if (const std::size_t colon = cell.find(':'); colon > 2 && colon < 10)
    cell.remove_prefix(colon + 1);  // "sha256:"
  const auto belongs = [](char c) {
    return is_ascii_digit(c) || is_ascii_letter(c) || c == '+' || c == '/' || c == '=' || c == '-' ||
           c == '_';
  };
  const bool masked =
      cell.ends_with("xx-xx") || cell.ends_with("XX-XX") || cell.ends_with("xxxx") || cell.ends_with("XXXX");
  const bool is_prefix = cell.find('-') == 2 && sniffer::parse_address_prefix(cell);
  return cell.size() >= 8 && !masked && !is_prefix && std::ranges::all_of(cell, belongs) &&
         (cell.size() >= 10 || std::ranges::any_of(cell, is_ascii_digit));
}

/// Sure enough to know the column without a heading.
bool is_surely_hash(std::string_view cell) {
  const bool hexadecimal = std::ranges::all_of(cell, [](char c) { return sniffer::hex_digit(c) >= 0; });
  return may_be_hash(cell) && !is_all_digits(cell) && cell.size() >= (hexadecimal ? 8U : 20U);
}

/// A counter with twelve digits also reads as an address.
bool holds_addresses(const Table& table, Column column) {
  return table.share(column, is_sender_address) > 0.5 && table.share(column, is_all_digits) < 0.9;
}

/// Not the identifiers of rows, which never repeat.
bool holds_hashes(const Table& table, Column column) {
  return table.share(column, is_surely_hash) > 0.5 && table.variety(column) < table.sample().size();
}

/// A log may also hold the address of its sniffer or of an access point. Those vary far less than the
/// devices'.
Column find_sender_column(const Table& table) {
  const Header& header = table.header();
  const Column first = table.value_column();
  const bool named = header.is_named(first, kAddressNames);
  const bool first_fits =
      table.share(first, is_sender_address) > 0.5 || table.share(first, is_surely_hash) > 0.5;
  const std::size_t variety = table.variety(first);
  if (header.is_named(first, kSenderNames) && (variety > 1 || !first_fits)) return first;
  for (const Column other : table.other_columns()) {
    // Beside many real addresses, hashes are of something else, such as the frame's elements.
    const bool hashes = !holds_addresses(table, other);
    if (other == first ||
        (hashes && (!holds_hashes(table, other) || (variety > 4 && holds_addresses(table, first)))))
      continue;
    const bool of_receiver =
        header.has_word(other, "bssid da ra dst dest destination receiver ap ssid essid");
    const bool varies_more = !of_receiver && table.variety(other) >= 3 * variety;
    if (!first_fits && (varies_more || (!hashes && !of_receiver && table.variety(other) >= variety)))
      return other;
    if (varies_more && variety == 1 && header.is_named(other, kAddressNames)) return other;
    // Under headings that are not known, the first address may be the access point's.
    if (!varies_more && (named || hashes || header.width() == 0)) continue;
    throw table.error(fmt::format("several columns hold addresses: {} has {} different ones, and {} has {}",
                                  header.label(first), variety, header.label(other), table.variety(other)),
                      "Name the one with the probing devices, not the sniffer or the access point, with "
                      "--columns address=HEADING");
  }
  return first;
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

const ValueColumn kAddressColumn{
    .role = "address", .names = kAddressNames, .fits = is_sender_address, .fits_at_need = is_surely_hash};

SenderColumn::SenderColumn(const Table& table) : chosen_(table.is_chosen("address")) {
  column_ = chosen_ ? *table.chosen_or("address", {}) : find_sender_column(table);
  const auto is_address = [](std::string_view cell) { return address_in_cell(cell).has_value(); };
  hashed_ = table.share(column_, is_address) < 0.5 &&
            (chosen_ || (table.share(column_, may_be_hash) > 0.5 && table.variety(column_) > 2));
}

std::optional<sniffer::MacAddress> SenderColumn::read(const TableRow& row) const {
  const std::string_view cell = row.cell(column_);
  if (!hashed_) return sender_in_cell(cell);
  if (chosen_ ? cell.empty() : !may_be_hash(cell)) return {};
  return address_for_label(cell);
}

}  // namespace ratecount::tools
