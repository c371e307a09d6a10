#include "processor/tools/tables/probe_log.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "common/files.hpp"
#include "processor/tools/tables/cells.hpp"
#include "processor/tools/tables/table.hpp"
#include "processor/tools/tables/written_time.hpp"
#include "sniffer/decode/radio_header.hpp"

namespace ratecount {
namespace {

/// The broadcast address marks a column of destinations.
std::optional<MacAddress> sender_in_cell(std::string_view cell) {
  const std::optional<MacAddress> address = address_in_cell(cell);
  return address != MacAddress{0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF} ? address : std::nullopt;
}

constexpr ValueColumn kAddressColumn{
    "wlansa wlanta sa ta addr2 sourcemac srcmac sourceaddress transmitteraddress clientmac stationmac "
    "stamac macsrc macsource srcaddr sourceaddr clientaddress deviceaddress devicemac mac macaddress macaddr "
    "address addr src source transmitter sender client station device",
    [](std::string_view cell) { return sender_in_cell(cell).has_value(); }};

/// The first number of "-43", "-43 dBm" or tshark's "-43,-45,-47" for several antennas, if within bounds.
std::optional<long> leading_number(std::string_view cell, double lowest, double highest) {
  const std::string_view rest = cell.substr(std::min<std::size_t>(1, cell.size()));
  const std::size_t end = std::min(rest.find_first_of("-dDmM"), rest.size()) + cell.size() - rest.size();
  std::string_view first = trim_cell(cell.substr(0, end));
  if (first.ends_with(',') || first.ends_with(';')) first.remove_suffix(1);
  std::optional<double> value = number_in_cell(first);
  // 2,437 and 2.437 (GHz) are 2437, and such a sequence number has a thousands mark too.
  if (value && lowest >= 0 && *value < 10 && first.size() == 5) *value *= 1000;
  return value && *value >= lowest && *value <= highest ? std::optional(std::lround(*value)) : std::nullopt;
}

std::int8_t signal_in_cell(std::string_view cell) {
  return static_cast<std::int8_t>(leading_number(cell, -127, -1).value_or(kUnknownSignal));
}

/// From a frequency or a channel's number.
std::uint16_t mhz_in_cell(std::string_view cell) {
  const long value = leading_number(cell, 1, 7200).value_or(0);
  return value >= 2400 ? static_cast<std::uint16_t>(value) : channel_mhz(static_cast<std::uint32_t>(value));
}

/// A column headed "type" may be of anything, so only a word for another frame rules its row out.
bool names_another_frame(std::string_view cell) {
  constexpr std::array kWords{"beacon", "resp", "data", "auth", "assoc", "action", "null", "control", "ctrl"};
  const std::string label = ascii_lower(cell);
  return place_in("ack rts cts", label) ||
         std::ranges::any_of(kWords, [&](const char* word) { return label.find(word) != std::string::npos; });
}

/// The columns that a log may have beside the time and the address.
class ProbeColumns {
 public:
  explicit ProbeColumns(const Table& table)
      : width_(table.width()),
        address_(table.value_column()),
        signal_(table.column(
            "wlanradiosignaldbm radiotapdbmantsignal signaldbm rssidbm rssi signal "
            "signalstrength signallevel dbmantsignal antsignal ssisignal rssivalue dbm rss power pwr level")),
        mhz_(table.column("wlanradiofrequency radiotapchannelfreq frequency freq mhz frequencymhz freqmhz "
                          "channelfreq chfreq wlanradiochannel channel ch")),
        sequence_(table.column("wlanseq seq sequence sequencenumber seqnum seqno sn")),
        subtype_(table.column("wlanfctypesubtype typesubtype wlanfcsubtype subtype")),
        type_(table.column("wlanfctype")),
        label_(table.column("frametype packettype type")),
        summary_(table.column("protocol") ? table.column("info") : table.column("wscolinfo")),
        checksum_(table.column("wlanfcsstatus")) {}

  bool is_other_frame(const TableRow& row) const {
    const std::string subtype = ascii_lower(cell(row, subtype_ ? subtype_ : summary_));
    const bool is_probe = place_in("0x4 0x04 0x0004", subtype) || number_in_cell(subtype) == 4 ||
                          (subtype.starts_with("probe") && subtype.find("req") <= 6);
    if (!subtype.empty() && !is_probe) return true;
    return number_in_cell(cell(row, type_)).value_or(0) != 0 || names_another_frame(cell(row, label_));
  }

  bool has_bad_checksum(const TableRow& row) const {
    return place_in("0 bad", ascii_lower(cell(row, checksum_))).has_value();
  }

  void add_details(const TableRow& row, Probe& probe) const {
    probe.signal = signal_ ? signal_in_cell(row.cell(*signal_)) : last_signal(row);
    // A delimiter inside a cell has moved the later ones.
    if (row.cells.size() > width_ && !row.cells.back().empty()) {
      if (probe.signal == kUnknownSignal) probe.signal = last_signal(row);
      return;
    }
    probe.mhz = mhz_in_cell(cell(row, mhz_));
    probe.sequence =
        static_cast<std::int16_t>(leading_number(cell(row, sequence_), 0, 4095).value_or(kUnknownSequence));
  }

 private:
  static std::string_view cell(const TableRow& row, std::optional<std::size_t> column) {
    return column ? row.cell(*column) : std::string_view();
  }

  /// Where no heading names it, as in probemon's logs, the signal is the last number that can be one.
  std::int8_t last_signal(const TableRow& row) const {
    if (!signal_ && width_ > 0) return kUnknownSignal;
    for (std::size_t at = row.cells.size(); at-- > 0;) {
      if (at == address_) continue;
      if (const std::int8_t signal = signal_in_cell(row.cell(at)); signal != kUnknownSignal) return signal;
    }
    return kUnknownSignal;
  }

  std::size_t width_;
  std::size_t address_;
  std::optional<std::size_t> signal_, mhz_, sequence_, subtype_, type_, label_, summary_, checksum_;
};

/// Seconds since a start would otherwise pass for a spreadsheet's day numbers after ten hours.
void refuse_relative_times(Table table) {
  TableRow row;
  const std::optional<double> first = table.next(row) ? number_in_cell(table.time_text(row)) : std::nullopt;
  if (!first || *first > kLastDayNumber) return;
  const std::size_t line = row.line;
  double rows = 0;
  double farthest = 0;
  for (; table.next(row); ++rows) {
    farthest = std::max(farthest, std::abs(number_in_cell(table.time_text(row)).value_or(*first) - *first));
  }
  // As days, they would put probes more than an hour apart on average.
  if (*first >= kFirstDayNumber && farthest <= std::max(rows, 24.0) / 24) return;
  throw table.error_at(line, UserError("the times count from the start of the capture, and give no date",
                                       "Export the field frame.time_epoch, or give the capture itself"));
}

/// Under headings that are not known, the first address may be the access point's.
void refuse_unclear_sender(Table table) {
  constexpr int kRowsSearched = 100;
  if (table.named() || table.width() == 0) return;
  TableRow row;
  for (int searched = 0; searched < kRowsSearched && table.next(row); ++searched) {
    if (std::ranges::count_if(row.cells, kAddressColumn.fits) < 2) continue;
    throw table.error_at(row.line, UserError("several columns hold addresses",
                                             "Give the one with the probing devices the heading \"mac\""));
  }
}

}  // namespace

ProbeLog read_probe_log(const std::filesystem::path& path, const TableOptions& options) {
  return parse_probe_log(read_file(path, "probe log"), path.string(), options);
}

ProbeLog parse_probe_log(std::string bytes, std::string_view name, const TableOptions& options) {
  const std::string text = decode_text(std::move(bytes));
  std::optional<Table> table = Table::open(text, name, kAddressColumn, options);
  if (!table) {
    throw UserError(fmt::format("{} is neither a capture nor a table with a time and an address", name),
                    "Give a pcap or pcapng file, or CSV with a header such as time,mac,rssi");
  }
  refuse_relative_times(*table);
  refuse_unclear_sender(*table);
  const ProbeColumns columns(*table);
  ProbeLog log;
  for (TableRow row; table->next(row);) {
    if (columns.is_other_frame(row)) {
      ++log.other_frames;
      continue;
    }
    const std::optional<MacAddress> address = sender_in_cell(row.cell(table->value_column()));
    const std::optional<Time> time = address ? table->time_of(row) : std::nullopt;
    if (time && !columns.has_bad_checksum(row)) {
      columns.add_details(row, log.probes.emplace_back(Probe{.time = *time, .address = *address}));
    } else if (log.bad_rows++ == 0) {
      log.first_bad_line = row.line;
    }
  }
  if (log.probes.empty() && log.bad_rows > 0) {
    throw table->error_at(log.first_bad_line,
                          UserError("neither this row nor any other has a readable time and sender's address",
                                    "Write times like 2024-03-14T13:00:00Z or as seconds since 1970, and "
                                    "addresses as six pairs of hex digits, without a maker's name"));
  }
  std::ranges::stable_sort(log.probes, {}, &Probe::time);
  return log;
}

}  // namespace ratecount
