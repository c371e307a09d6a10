#include "processor/tools/tables/probe_log.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "processor/tools/tables/logs/frame_columns.hpp"
#include "processor/tools/tables/logs/log_checks.hpp"
#include "processor/tools/tables/logs/radio_columns.hpp"
#include "processor/tools/tables/logs/sender_column.hpp"
#include "processor/tools/tables/open_table.hpp"
#include "processor/tools/tables/times/time_reader.hpp"
#include "sniffer/capture/clock_check.hpp"
#include "sniffer/capture/input_file.hpp"

namespace ratecount::tools {
namespace {

class ProbeLogReader {
 public:
  ProbeLogReader(const Table& table, const TableOptions& options)
      : table_(table),
        sender_(table),
        frames_(table, sender_.column()),
        radio_(table, sender_.column(), log_.report.warnings),
        times_(table, options) {}

  ProbeLog read() && {
    RowReader rows = table_.rows();
    for (TableRow row; table_.next(rows, row); rows.release_read_text()) add(row);
    if (log_.probes.empty() && log_.bad_rows > 0) refuse_all_rows();
    if (!std::ranges::is_sorted(log_.probes, {}, &LoggedProbe::time)) {
      std::ranges::stable_sort(log_.probes, {}, &LoggedProbe::time);
    }
    log_.hashed = sender_.hashed();
    report();
    return std::move(log_);
  }

 private:
  void add(const TableRow& row) {
    const LoggedFrame frame = frames_.read(row);
    if (frame == LoggedFrame::access_point) ++access_points_;
    if (frame == LoggedFrame::access_point || frame == LoggedFrame::other_frame) {
      ++log_.other_frames;
      return;
    }
    const std::optional<sniffer::MacAddress> address = sender_.read(row);
    const std::optional<Time> time = address ? times_.read(row) : std::nullopt;
    if (!time || frame == LoggedFrame::damaged) {
      if (log_.bad_rows++ > 0) return;
      log_.first_bad_line = row.line;
      first_bad_row_ = row;
      return;
    }
    sniffer::Probe probe;
    radio_.read(row, probe);
    clock_.see(*time);
    log_.probes.push_back({*time, *address, probe.signal, probe.mhz, probe.sequence});
  }

  [[noreturn]] void refuse_all_rows() const {
    throw times_.diagnose(first_bad_row_)
        .value_or(table_.error_at(
            first_bad_row_.line,
            UserError(
                fmt::format(
                    "neither this row nor any other has a readable time in {} and a sender's address in {}",
                    table_.header().label(table_.times().time()), table_.header().label(sender_.column())),
                "Write times like 2024-03-14T13:00:00Z or as seconds since 1970, and addresses whole, "
                "without a "
                "maker's name. If they are in other columns, name those with --columns")));
  }

  void report() {
    const std::string& name = table_.name();
    std::vector<std::string>& warnings = log_.report.warnings;
    for (std::string& doubt :
         check_probes(table_, {sender_.column(), radio_.signal(), times_.counted()}, log_.probes)) {
      warnings.push_back(std::move(doubt));
    }
    if (clock_.was_unset()) warnings.push_back(clock_.warning(name));
    if (access_points_ > 0) {
      warnings.push_back(
          fmt::format("{}: {} rows of access points are left out. The other rows may stand for any frame of "
                      "a device, not only "
                      "probe requests, so prefer the capture itself.",
                      name, access_points_));
    }
    if (log_.bad_rows > 0) {
      warnings.push_back(fmt::format("{}: {} rows have no readable time or address, the first on line {}.",
                                     name, log_.bad_rows, log_.first_bad_line));
    }
    log_.report.reading = fmt::format(
        "{}: {}, {}address from {}{}{}; {} of {} rows used", name, times_.describe(),
        log_.hashed ? "hashed " : "", table_.header().label(sender_.column()), radio_.description(),
        frames_.description(), log_.probes.size(), log_.probes.size() + log_.bad_rows + log_.other_frames);
  }

  const Table& table_;
  ProbeLog log_;
  SenderColumn sender_;
  FrameColumns frames_;
  RadioColumns radio_;
  TimeReader times_;
  sniffer::ClockCheck clock_;
  std::uint64_t access_points_ = 0;
  TableRow first_bad_row_;
};

ProbeLog probe_log_in(ByteSource bytes, const std::string& name, const TableOptions& options) {
  const std::optional<Table> table =
      open_table(std::move(bytes), name, kAddressColumn, options.probe_log_columns);
  if (!table) {
    throw UserError(fmt::format("{} is neither a capture nor a table with a time and an address", name),
                    "Give a pcap or pcapng file, or CSV with a header such as time,mac,rssi");
  }
  refuse_device_summary(*table, table->value_column());
  refuse_relative_times(*table);
  return ProbeLogReader(*table, options).read();
}

}  // namespace

ProbeLog read_probe_log(sniffer::InputFile& file, const TableOptions& options) {
  return probe_log_in([&](std::span<char> buffer) { return file.read(buffer); }, file.name(), options);
}

ProbeLog parse_probe_log(std::string bytes, std::string_view name, const TableOptions& options) {
  return probe_log_in(bytes_from(std::move(bytes)), std::string(name), options);
}

}  // namespace ratecount::tools
