#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>

#include "processor/tools/tables/options.hpp"
#include "processor/tools/tables/report.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount::sniffer {
class InputFile;
}

namespace ratecount::tools {

/// A Probe without elements, in little more than half the memory.
struct LoggedProbe {
  Time time;
  sniffer::MacAddress address{};
  std::int8_t signal = kUnknownSignal;
  std::uint16_t mhz = 0;
  std::int16_t sequence = kUnknownSequence;

  sniffer::Probe probe() const { return {time, address, signal, mhz, sequence}; }
};

using LoggedProbes = std::deque<LoggedProbe>;

/// A table of probe requests. Each of its rows is a probe, a bad row or another frame.
struct ProbeLog {
  LoggedProbes probes;             ///< In order of time.
  std::uint64_t bad_rows = 0;      ///< No readable time or sender, or marked with a bad checksum.
  std::uint64_t other_frames = 0;  ///< Marked as another type of frame, or as an access point.
  bool hashed = false;             ///< The log had hashes, so the addresses are made up.
  TableReport report;
};

/// Reads any table with a time and an address, with or without a header. Throws UserError if it has no such
/// columns, has only bad rows, can be read in two ways or makes no sense. No message holds an address.
ProbeLog read_probe_log(sniffer::InputFile& file, const TableOptions& options = {});

/// The same from a file's bytes; `name` stands for the file in messages.
ProbeLog parse_probe_log(std::string bytes, std::string_view name, const TableOptions& options = {});

}  // namespace ratecount::tools
