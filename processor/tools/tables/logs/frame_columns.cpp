#include "processor/tools/tables/logs/frame_columns.hpp"

#include <algorithm>
#include <array>

#include "processor/tools/tables/cells.hpp"

namespace ratecount::tools {
namespace {

bool names_probe_request(std::string_view cell) {
  const std::string text = ascii_lower(cell);
  return is_one_of("0x4 0x04 0x0004", text) || number_in_cell(text) == 4 ||
         (text.starts_with("probe") && text.find("req") <= 6);
}

bool names_access_point(std::string_view cell) {
  return is_one_of("ap accesspoint wifiap router infrastructure bss hotspot wifiwdsap",
                   letters_and_digits(cell));
}

bool names_another_frame(std::string_view cell) {
  constexpr std::array kWords{"beacon", "resp", "data", "auth", "assoc", "action", "null", "control", "ctrl"};
  const std::string label = ascii_lower(cell);
  return is_one_of("ack rts cts bt ble btle bluetooth", label) ||
         std::ranges::any_of(kWords, [&](const char* word) { return label.find(word) != std::string::npos; });
}

bool names_probe_or_client(std::string_view cell) {
  return is_one_of("probe probereq proberequest client station sta wificlient wifidevice",
                   letters_and_digits(cell));
}

/// A column headed "type", or one under any heading that holds nothing but kinds of frames or of devices.
std::optional<Column> find_label_column(const Table& table) {
  const auto is_label = [](std::string_view cell) {
    return names_probe_or_client(cell) || names_access_point(cell) || names_another_frame(cell);
  };
  const auto headed = table.header().find("frametype packettype type devicetype");
  if (headed && table.share(*headed, is_label) > 0) return headed;
  for (const Column column : table.other_columns()) {
    if (table.share(column, names_probe_or_client) > 0 && table.share(column, is_label) > 0.9) return column;
  }
  return headed;
}

/// Under a vaguer heading, the numbers must show it: probe requests are 4, and beacons 8.
std::optional<Column> find_numbered_subtype(const Table& table) {
  const auto is_beacon = [](std::string_view cell) { return is_one_of("8 0x8 0x08 0x0008", cell); };
  for (const Column column : table.other_columns()) {
    if (table.header().has_word(column, "type subtype") && table.share(column, names_probe_request) > 0 &&
        table.share(column, is_beacon) > 0)
      return column;
  }
  return {};
}

/// An access point's own address is its network's. A column that merely repeats the sender says nothing.
std::optional<Column> find_network_column(const Table& table, Column sender) {
  const auto column = table.header().find("bssid wlanbssid");
  const auto differs = [&](const TableRow& row) { return row.cell(*column) != row.cell(sender); };
  return column && std::ranges::any_of(table.sample(), differs) ? column : std::nullopt;
}

}  // namespace

FrameColumns::FrameColumns(const Table& table, Column sender)
    : sender_(sender), checksum_(table.header().find("wlanfcsstatus")) {
  const Header& header = table.header();
  if (table.is_chosen("type")) {
    const auto column = table.chosen_or("type", {});
    (column && table.share(*column, names_probe_request) > 0 ? subtype_ : label_) = column;
  } else {
    subtype_ = header.find("wlanfctypesubtype typesubtype wlanfcsubtype subtype");
    if (!subtype_) subtype_ = header.find(header.find("protocol") ? "info" : "wscolinfo");
    if (!subtype_) subtype_ = find_numbered_subtype(table);
    label_ = find_label_column(table);
    access_point_flag_ = header.find("isap isaccesspoint");
    type_ = header.find("wlanfctype");
    // Some drivers copy the sender there in probe requests, so a row that is known to be one stays.
    if (!subtype_ && !label_) network_ = find_network_column(table, sender);
  }
  if (const auto column = subtype_ ? subtype_ : label_) description_ = ", type from " + header.label(*column);
}

LoggedFrame FrameColumns::read(const TableRow& row) const {
  using enum LoggedFrame;
  if (label_ && names_access_point(row.cell(*label_))) return access_point;
  if (access_point_flag_ && is_one_of("1 true yes", ascii_lower(row.cell(*access_point_flag_))))
    return access_point;
  if (network_ && !row.cell(sender_).empty() && row.cell(*network_) == row.cell(sender_)) return access_point;
  if (subtype_ && !row.cell(*subtype_).empty() && !names_probe_request(row.cell(*subtype_)))
    return other_frame;
  if (type_ && number_in_cell(row.cell(*type_)).value_or(0) != 0) return other_frame;
  if (label_ && names_another_frame(row.cell(*label_))) return other_frame;
  return checksum_ && is_one_of("0 bad", ascii_lower(row.cell(*checksum_))) ? damaged : probe;
}

}  // namespace ratecount::tools
