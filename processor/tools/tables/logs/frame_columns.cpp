#include "processor/tools/tables/logs/log_columns.hpp"

#include <algorithm>
#include <array>

namespace ratecount::tools {
namespace {

bool names_probe_request(const Cell& cell) {
  const std::string text = ascii_lower(cell.text);
  return is_one_of("0x4 0x04 0x0004", text) || cell.number() == 4 ||
         (text.starts_with("probe") && text.find("req") <= 6);
}

bool names_probe_or_client(const Cell& cell) {
  return is_one_of("probe probereq proberequest client station sta wificlient wifidevice",
                   letters_and_digits(cell.text));
}

/// Anything but a probe request's number or name rules a row out.
LoggedFrame by_subtype(const Cell& cell, const Cell& /*sender*/) {
  return !is_filled(cell) || names_probe_request(cell) ? LoggedFrame::probe : LoggedFrame::other_frame;
}

/// A label may be of anything, so only a word for something else rules a row out.
LoggedFrame by_label(const Cell& cell, const Cell& /*sender*/) {
  constexpr std::array kFrames{"beacon", "resp", "data",    "auth", "assoc",
                               "action", "null", "control", "ctrl"};
  const std::string label = letters_and_digits(cell.text);
  if (is_one_of("ap accesspoint wifiap router infrastructure bss hotspot wifiwdsap", label))
    return LoggedFrame::access_point;
  const bool is_other =
      is_one_of("ack rts cts bt ble btle bluetooth", label) ||
      std::ranges::any_of(kFrames, [&](const char* word) { return label.find(word) != std::string::npos; });
  return is_other ? LoggedFrame::other_frame : LoggedFrame::probe;
}

LoggedFrame by_main_type(const Cell& cell, const Cell& /*sender*/) {
  return cell.number().value_or(0) == 0 ? LoggedFrame::probe : LoggedFrame::other_frame;
}

LoggedFrame by_flag(const Cell& cell, const Cell& /*sender*/) {
  return is_one_of("1 true yes", ascii_lower(cell.text)) ? LoggedFrame::access_point : LoggedFrame::probe;
}

LoggedFrame by_checksum(const Cell& cell, const Cell& /*sender*/) {
  return is_one_of("0 bad", ascii_lower(cell.text)) ? LoggedFrame::damaged : LoggedFrame::probe;
}

/// An access point's own address is its network's.
LoggedFrame by_network(const Cell& cell, const Cell& sender) {
  return is_filled(cell) && cell.text == sender.text ? LoggedFrame::access_point : LoggedFrame::probe;
}

/// Under a vague heading, the numbers must show it: probe requests are 4, and beacons 8.
bool holds_subtypes(const Table& table, Column column) {
  const Header& header = table.header();
  return header.is_named(column, "wlanfctypesubtype typesubtype wlanfcsubtype subtype wscolinfo") ||
         (header.is_named(column, "info") && header.find("protocol")) ||
         (header.has_word(column, "type subtype") && table.share(column, names_probe_request) > 0 &&
          table.share(column, [](const Cell& cell) { return is_one_of("8 0x8 0x08 0x0008", cell.text); }) >
              0);
}

/// A column headed "type", or one under any heading that holds nothing but kinds of frames or of devices.
bool holds_labels(const Table& table, Column column) {
  const auto is_label = [](const Cell& cell) {
    return names_probe_or_client(cell) || by_label(cell, {}) != LoggedFrame::probe;
  };
  return table.header().is_named(column, "frametype packettype type devicetype") ||
         (table.share(column, names_probe_or_client) > 0 && table.share(column, is_label) > 0.9);
}

}  // namespace

FrameColumns::FrameColumns(Table& table, Column sender) : sender_(sender), type_(table.choose({"type"}, {})) {
  const auto add = [&](Verdict verdict, const ColumnTest& test) {
    for (const Column column : table.free_columns(test)) verdicts_.emplace_back(column, verdict);
  };
  const auto add_named = [&](Verdict verdict, std::string_view names) {
    add(verdict, [&](Column column) { return table.header().is_named(column, names); });
  };
  if (type_)
    verdicts_.emplace_back(*type_, table.share(*type_, names_probe_request) > 0 ? by_subtype : by_label);
  if (!table.is_chosen("type")) {
    add(by_subtype, [&](Column column) { return holds_subtypes(table, column); });
    add(by_label, [&](Column column) { return holds_labels(table, column); });
    if (!verdicts_.empty()) type_ = verdicts_.front().first;
    add_named(by_flag, "isap isaccesspoint");
    add_named(by_main_type, "wlanfctype");
    // Some drivers copy the sender there in probe requests, so it decides only if nothing else does.
    add(by_network, [&](Column column) {
      const auto differs = [&](const Row& row) { return row[column].text != row[sender].text; };
      return !type_ && table.header().is_named(column, "bssid wlanbssid") &&
             std::ranges::any_of(table.sample(), differs);
    });
  }
  add_named(by_checksum, "wlanfcsstatus");
}

LoggedFrame FrameColumns::read(const Row& row) const {
  for (const auto& [column, verdict] : verdicts_) {
    if (const LoggedFrame frame = verdict(row[column], row[sender_]); frame != LoggedFrame::probe)
      return frame;
  }
  return LoggedFrame::probe;
}

}  // namespace ratecount::tools
