#include "processor/tools/tables/logs/radio_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "processor/tools/tables/cells.hpp"
#include "sniffer/decode/radio_header.hpp"

namespace ratecount::tools {
namespace {

constexpr std::string_view kSignalNames =
    "wlanradiosignaldbm radiotapdbmantsignal signaldbm rssidbm rssi signal signalstrength signallevel "
    "dbmantsignal antsignal ssisignal rssivalue dbm rss power pwr level";
constexpr std::string_view kChannelNames =
    "wlanradiofrequency radiotapchannelfreq frequency freq mhz frequencymhz freqmhz channelfreq chfreq "
    "wlanradiochannel channel ch";
constexpr std::string_view kSequenceNames = "wlanseq seq sequence sequencenumber seqnum seqno sn";

/// The first number of "-43", "-43 dBm" or tshark's "-43,-45,-47" for several antennas, if within bounds.
std::optional<long> leading_number(std::string_view cell, double lowest, double highest) {
  if (cell.empty()) return {};
  std::string_view first = trim_cell(cell.substr(0, cell.find_first_of("-dDmM", 1)));
  if (first.ends_with(',') || first.ends_with(';')) first.remove_suffix(1);
  std::optional<double> value = number_in_cell(first);
  // 2,437 and 2.437 (GHz) are 2437, and such a sequence number has a thousands mark too.
  if (value && lowest >= 0 && *value < 10 && first.size() == 5) *value *= 1000;
  return value && *value >= lowest && *value <= highest ? std::optional(std::lround(*value)) : std::nullopt;
}

std::int8_t signal_in_cell(std::string_view cell) {
  if (cell.empty() || is_ascii_digit(cell.front())) return kUnknownSignal;
  return static_cast<std::int8_t>(leading_number(cell, -127, -1).value_or(kUnknownSignal));
}

bool is_signal_cell(std::string_view cell) { return signal_in_cell(cell) != kUnknownSignal; }

/// From a frequency or a channel's number.
std::uint16_t mhz_in_cell(std::string_view cell) {
  const long value = leading_number(cell, 1, 7200).value_or(0);
  return value >= 2400 ? static_cast<std::uint16_t>(value)
                       : sniffer::channel_mhz(static_cast<std::uint32_t>(value));
}

/// The values of one column that could be the signal.
struct SignalCandidate {
  std::vector<int> levels;
  Column column = 0;              ///< In the first row that has it.
  std::size_t later_signals = 0;  ///< In that row.

  int quantile(std::size_t percent) const { return levels[(levels.size() - 1) * percent / 100]; }
  int spread() const { return quantile(95) - quantile(5); }
  /// A noise floor is low and steady. A setting or a coordinate hardly varies at all.
  bool is_noise() const { return quantile(50) <= -82 && spread() <= 10; }
  bool is_steady() const { return spread() <= 1; }
  bool is_setting() const { return is_steady() && quantile(50) > -15; }
};

/// Leaves out what is evidently something else, unless nothing would be left.
void keep_likely_signals(std::vector<SignalCandidate>& candidates) {
  std::erase_if(candidates, [](const SignalCandidate& each) { return each.levels.empty(); });
  for (SignalCandidate& each : candidates) std::ranges::sort(each.levels);
  for (const auto unlikely :
       {&SignalCandidate::is_setting, &SignalCandidate::is_noise, &SignalCandidate::is_steady}) {
    if (!std::ranges::all_of(candidates, unlikely)) std::erase_if(candidates, std::mem_fn(unlikely));
  }
}

}  // namespace

RadioColumns::RadioColumns(const Table& table, Column sender, std::vector<std::string>& warnings)
    : width_(table.header().width()),
      sender_(sender),
      signal_(table.chosen_or("signal", {})),
      mhz_(table.chosen_or("channel", table.header().find(kChannelNames))),
      sequence_(table.chosen_or("sequence", table.header().find(kSequenceNames))) {
  const bool has_header = width_ > 0;
  if (!has_header && !table.sample().empty()) width_ = table.sample().front().cells.size();
  if (!table.is_chosen("signal"))
    has_header ? find_signal_by_heading(table, warnings) : find_signal_by_content(table);
  for (const auto& [role, column] :
       {std::pair{"signal", signal_}, {"channel", mhz_}, {"sequence", sequence_}}) {
    if (column) description_ += fmt::format(", {} from {}", role, table.header().label(*column));
  }
  if (!signal_) description_ += ", no signal";
}

void RadioColumns::find_signal_by_heading(const Table& table, std::vector<std::string>& warnings) {
  const Header& header = table.header();
  signal_ = header.find(kSignalNames);
  const bool is_noise = signal_ && header.has_word(*signal_, "noise");
  if (signal_ && !is_noise && table.share(*signal_, is_signal_cell) > 0 && table.variety(*signal_) > 1)
    return;

  std::vector<Column> headed;
  std::vector<Column> varying;
  for (const Column column : table.other_columns()) {
    if (column >= width_ || table.share(column, is_signal_cell) < 0.2) continue;
    if (header.has_word(column, "noise antnoise nf snr tx lat latitude lon lng long longitude x y z offset"))
      continue;
    if (header.has_word(column, "rssi rss signal dbm") && column != signal_) headed.push_back(column);
    if (table.variety(column) > 2 && table.share(column, is_signal_cell) > 0.9) varying.push_back(column);
  }
  // A known heading gives way only to a column that varies.
  const std::vector<Column>& found = headed.empty() || signal_ ? varying : headed;
  if (found.size() == 1) signal_ = found.front();
  if (found.size() < 2) return;
  warnings.push_back(
      fmt::format("{}: both {} and {} could be the signal, so neither is used. Name one with "
                  "--columns signal=HEADING.",
                  table.name(), header.label(found[0]), header.label(found[1])));
}

void RadioColumns::find_signal_by_content(const Table& table) {
  const std::vector<TableRow>& sample = table.sample();
  by_content_ = true;
  aligned_ = std::ranges::all_of(sample, [&](const TableRow& row) { return row.cells.size() == width_; });
  std::vector<SignalCandidate> candidates;  // By column if aligned, and else by the number passed over.
  for (const TableRow& row : sample) {
    const std::vector<Column> cells = signal_cells(row);
    for (std::size_t passed = 0; passed < cells.size(); ++passed) {
      const std::size_t place = aligned_ ? row.cells.size() - 1 - cells[passed] : passed;
      if (candidates.size() <= place) candidates.resize(place + 1);
      if (candidates[place].levels.empty()) candidates[place] = {{}, cells[passed], passed};
      candidates[place].levels.push_back(signal_in_cell(row.cell(cells[passed])));
    }
  }
  std::size_t fullest = 0;
  for (const SignalCandidate& each : candidates) fullest = std::max(fullest, each.levels.size());
  std::erase_if(candidates, [&](const SignalCandidate& each) { return 4 * each.levels.size() < fullest; });
  keep_likely_signals(candidates);
  if (candidates.empty()) return;
  passed_over_ = candidates.front().later_signals;
  signal_ = candidates.front().column;

  // The antennas of one radio agree well enough for any of them to do.
  constexpr int kDecibelsBetweenAntennas = 10;
  for (const SignalCandidate& other : candidates) {
    if (other.is_steady() ||
        std::abs(other.quantile(50) - candidates.front().quantile(50)) <= kDecibelsBetweenAntennas)
      continue;
    throw table.error(fmt::format("both {} and {} could be the signal", table.header().label(other.column),
                                  table.header().label(*signal_)),
                      "Name the right one with --columns signal=NUMBER");
  }
}

/// The cells that can be a signal, the last first.
std::vector<Column> RadioColumns::signal_cells(const TableRow& row) const {
  std::vector<Column> columns;
  for (Column at = row.cells.size(); at-- > 0;) {
    if (at != sender_ && is_signal_cell(row.cell(at))) columns.push_back(at);
  }
  return columns;
}

std::int8_t RadioColumns::unaligned_signal(const TableRow& row) const {
  const std::vector<Column> cells = signal_cells(row);
  return passed_over_ < cells.size() ? signal_in_cell(row.cell(cells[passed_over_])) : kUnknownSignal;
}

void RadioColumns::read(const TableRow& row, sniffer::Probe& probe) const {
  const bool unaligned = by_content_ && (!aligned_ || row.cells.size() != width_);
  if (signal_) probe.signal = unaligned ? unaligned_signal(row) : signal_in_cell(row.cell(*signal_));
  // A delimiter inside a cell has moved the later ones to the right.
  if (!by_content_ && row.cells.size() > width_ && !row.cells.back().empty()) {
    const std::size_t shift = row.cells.size() - width_;
    if (signal_ && probe.signal == kUnknownSignal) probe.signal = signal_in_cell(row.cell(*signal_ + shift));
    return;
  }
  if (mhz_) probe.mhz = mhz_in_cell(row.cell(*mhz_));
  if (sequence_) {
    probe.sequence =
        static_cast<std::int16_t>(leading_number(row.cell(*sequence_), 0, 4095).value_or(kUnknownSequence));
  }
}

}  // namespace ratecount::tools
