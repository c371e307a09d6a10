#include "processor/tools/tables/logs/log_columns.hpp"

#include <algorithm>
#include <cmath>

#include "sniffer/decode/radio_header.hpp"

namespace ratecount::tools {
namespace {

constexpr std::string_view kSignalNames =
    "wlanradiosignaldbm radiotapdbmantsignal signaldbm rssidbm rssi signal signalstrength signallevel "
    "dbmantsignal antsignal ssisignal rssivalue dbm rss power pwr level";
constexpr std::string_view kFrequencyNames =
    "wlanradiofrequency radiotapchannelfreq frequency freq mhz frequencymhz freqmhz channelfreq chfreq";
constexpr std::string_view kChannelNames = "wlanradiochannel channel chan ch";
constexpr std::string_view kSequenceNames = "wlanseq seq sequence sequencenumber seqnum seqno sn";
constexpr std::string_view kWordsOfOtherLevels =
    "noise antnoise nf snr tx lat latitude lon lng long longitude x y z offset";

/// The first number of "-43", "-43 dBm" or tshark's "-43,-45,-47" for several antennas, if within bounds.
std::optional<long> leading_number(const Cell& cell, double lowest, double highest) {
  std::string_view first =
      trim_cell(std::string_view(cell.text).substr(0, cell.text.find_first_of("-dDmM", 1)));
  if (first.ends_with(',') || first.ends_with(';')) first.remove_suffix(1);
  std::optional<double> value = cell.kind == Cell::Kind::text ? number_in_cell(first) : cell.value;
  // 2,437 and 2.437 (GHz) are 2437, and such a sequence number has a thousands mark too.
  if (value && lowest >= 0 && *value < 10 && first.size() == 5) *value *= 1000;
  return value && *value >= lowest && *value <= highest ? std::optional(std::lround(*value)) : std::nullopt;
}

std::optional<long> signal_in(const Cell& cell) { return leading_number(cell, -127, -1); }

/// A coordinate has decimals, and a small number is a setting.
bool is_level(const Cell& cell) {
  const double number = cell.number().value_or(0);
  return signal_in(cell).value_or(0) <= -10 && number == std::round(number);
}

/// A column that varies comes before one that does not, and then one with a heading before one without.
std::optional<Column> take_signal_column(Table& table) {
  const Header& header = table.header();
  const auto is_other = [&](Column column) { return header.has_word(column, kWordsOfOtherLevels); };
  const auto is_named = [&](Column column) {
    return header.is_named(column, kSignalNames) && !is_other(column);
  };
  const auto is_headed = [&](Column column) {
    return (is_named(column) || header.has_word(column, "rssi rss signal dbm")) && !is_other(column) &&
           table.share(column, [](const Cell& cell) { return signal_in(cell).has_value(); }) >= 0.2;
  };
  const auto has_levels = [&](Column column) {
    return table.share(column, is_level) >= 0.2 && !is_other(column);
  };
  return table.choose(
      {"signal", "the signal"},
      {[&](Column column) { return is_headed(column) && table.variety(column) > 1; },
       [&](Column column) { return has_levels(column) && table.variety(column) > 1; }, is_headed, is_named,
       [&](Column column) { return has_levels(column) && header.width() == 0; }});
}

ColumnTest named(const Table& table, std::string_view names) {
  return [&table, names](Column column) { return table.header().is_named(column, names); };
}

}  // namespace

RadioColumns::RadioColumns(Table& table)
    : width(table.width()),
      signal(take_signal_column(table)),
      channel(table.choose({"channel", "the channel"},
                           {named(table, kFrequencyNames), named(table, kChannelNames)})),
      sequence(table.choose({"sequence", "the sequence number"}, {named(table, kSequenceNames)})) {}

void RadioColumns::read(const Row& row, sniffer::Probe& probe) const {
  // A delimiter inside a name has moved the later cells to the right.
  const std::size_t shift = std::max(row.width(), width) - width;
  std::optional<long> level = signal ? signal_in(row[*signal]) : std::nullopt;
  if (signal && !level) level = signal_in(row[*signal + shift]);
  probe.signal = static_cast<std::int8_t>(level.value_or(kUnknownSignal));
  if (channel && shift == 0) {
    const long value = leading_number(row[*channel], 1, 7200).value_or(0);
    probe.mhz = value >= 2400 ? static_cast<std::uint16_t>(value)
                              : sniffer::channel_mhz(static_cast<std::uint32_t>(value));
  }
  if (sequence && shift == 0) {
    probe.sequence =
        static_cast<std::int16_t>(leading_number(row[*sequence], 0, 4095).value_or(kUnknownSequence));
  }
}

}  // namespace ratecount::tools
