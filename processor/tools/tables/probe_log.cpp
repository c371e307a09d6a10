#include "processor/tools/tables/probe_log.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "processor/tools/tables/logs/log_checks.hpp"
#include "processor/tools/tables/logs/log_columns.hpp"
#include "sniffer/capture/clock_check.hpp"
#include "sniffer/capture/input_file.hpp"

namespace ratecount::tools {
namespace {

class ProbeLogReader {
 public:
  ProbeLogReader(Table& table, const SenderColumn& sender, const TableOptions& options)
      : table_(table),
        sender_(sender),
        times_(table, options),
        radio_(table),
        frames_(table, sender.column()) {}

  ProbeLog read() && {
    refuse_relative_times(table_, times_);
    for (Row row; table_.next(row);) add(row);
    if (unreadable_ > 9 * log_.probes.size())
      throw UserError(first_fault_.fault + ", and hardly any row is readable", first_fault_.remedy);
    if (!std::ranges::is_sorted(log_.probes, {}, &LoggedProbe::time)) {
      std::ranges::stable_sort(log_.probes, {}, &LoggedProbe::time);
    }
    log_.hashed = sender_.hashed();
    log_.report = {describe(), warnings()};
    return std::move(log_);
  }

 private:
  void add(const Row& row) {
    const LoggedFrame frame = frames_.read(row);
    if (frame == LoggedFrame::access_point) ++access_points_;
    if (frame == LoggedFrame::access_point || frame == LoggedFrame::other_frame) {
      ++log_.other_frames;
      return;
    }
    const std::optional<sniffer::MacAddress> address = sender_.read(row);
    const std::optional<Time> time = address ? times_.read(row) : std::nullopt;
    if (!time || frame == LoggedFrame::damaged) {
      ++log_.bad_rows;
      if (frame != LoggedFrame::damaged && unreadable_++ == 0)
        first_fault_ = address ? fault_of_time(row) : fault_of_address(row);
      return;
    }
    sniffer::Probe probe;
    radio_.read(row, probe);
    if (probe.signal == kUnknownSignal && states_signal(row) && unreadable_signals_++ == 0)
      first_signal_fault_ = describe_cell(row, *radio_.signal, "is no signal in negative dBm");
    clock_.see(*time);
    log_.probes.push_back({*time, *address, probe.signal, probe.mhz, probe.sequence});
  }

  /// Tools write 0 for a signal that they lack.
  bool states_signal(const Row& row) const {
    return radio_.signal && is_filled(row[*radio_.signal]) && row[*radio_.signal].number() != 0;
  }

  CellFault fault_of_time(const Row& row) const {
    const auto [column, error] = times_.diagnose(row);
    return {describe_cell(row, column, error.fault), error.remedy};
  }

  CellFault fault_of_address(const Row& row) const {
    return {describe_cell(row, sender_.column(), "is not a sender's address"),
            "Write addresses whole, without a maker's name. If they are in another column, name it with "
            "--columns address=HEADING"};
  }

  /// Shows only the shape of a cell that may hold most of an address. The same goes for a row with too many
  /// or too few cells, in which a network's name may have moved into any column.
  std::string describe_cell(Row row, Column column, std::string_view fault) const {
    const bool is_shifted = row.width() > table_.width() || row.cells.size() < table_.width();
    if (!is_filled(row[column]) || (column != sender_.column() && !is_shifted))
      return table_.describe_cell(row, column, fault);
    std::ranges::replace_if(
        row.cells[column].text,
        [](char c) { return std::string_view(":-_. ").find(c) == std::string_view::npos; }, '#');
    return table_.describe_cell(row, column, fmt::format("(shown with # for its characters) {}", fault));
  }

  std::vector<std::string> warnings() const {
    std::vector<std::string> warnings =
        check_probes(table_, {sender_.column(), radio_.signal, times_.counted()}, log_.probes);
    if (clock_.was_unset()) warnings.push_back(clock_.warning(table_.name()));
    if (access_points_ > 0) {
      warnings.push_back(
          fmt::format("{}: {} rows of access points are left out. The other rows may stand for any frame of "
                      "a device, not only probe requests, so prefer the capture itself.",
                      table_.name(), access_points_));
    }
    if (unreadable_ > 0)
      warnings.push_back(
          fmt::format("{}. Unreadable rows are left out: {} in all.", first_fault_.fault, unreadable_));
    if (unreadable_signals_ > 0) {
      warnings.push_back(fmt::format("{}. A signal limit cannot work on such rows: {} in all.",
                                     first_signal_fault_, unreadable_signals_));
    }
    return warnings;
  }

  std::string describe() const {
    const Header& header = table_.header();
    std::string columns =
        fmt::format("{}address from {}", log_.hashed ? "hashed " : "", header.label(sender_.column()));
    for (const auto& [role, column] : {std::pair{"signal", radio_.signal},
                                       {"channel", radio_.channel},
                                       {"sequence", radio_.sequence},
                                       {"type", frames_.type()}}) {
      if (column) columns += fmt::format(", {} from {}", role, header.label(*column));
    }
    return fmt::format("{}: {}, {}{}; {} of {} rows used", table_.name(), times_.describe(), columns,
                       radio_.signal ? "" : ", no signal", log_.probes.size(),
                       log_.probes.size() + log_.bad_rows + log_.other_frames);
  }

  Table& table_;
  SenderColumn sender_;
  TimeReader times_;
  RadioColumns radio_;
  FrameColumns frames_;
  ProbeLog log_;
  sniffer::ClockCheck clock_;
  std::uint64_t access_points_ = 0;
  std::uint64_t unreadable_ = 0, unreadable_signals_ = 0;
  CellFault first_fault_;
  std::string first_signal_fault_;
};

ProbeLog probe_log_in(ByteSource bytes, const std::string& name, const TableOptions& options) {
  std::optional<Table> table = open_table(std::move(bytes), name, kAddressColumn, options.probe_log_columns);
  if (!table) {
    throw UserError(fmt::format("{} is neither a capture nor a table with a time and an address", name),
                    "Give a pcap or pcapng file, or CSV with a header such as time,mac,rssi");
  }
  const SenderColumn sender(*table);
  refuse_device_summary(*table, sender.column(), options);
  return ProbeLogReader(*table, sender, options).read();
}

}  // namespace

ProbeLog read_probe_log(sniffer::InputFile& file, const TableOptions& options) {
  return probe_log_in([&](std::span<char> buffer) { return file.read(buffer); }, file.name(), options);
}

ProbeLog parse_probe_log(std::string bytes, std::string_view name, const TableOptions& options) {
  return probe_log_in(bytes_from(std::move(bytes)), std::string(name), options);
}

}  // namespace ratecount::tools
