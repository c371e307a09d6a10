#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "processor/tools/tables/options.hpp"
#include "sniffer/decode/probe.hpp"

namespace ratecount {

/// A table of probe requests. Each of its rows is a probe, a bad row or another frame.
struct ProbeLog {
  std::vector<Probe> probes;       ///< In order of time, without elements.
  std::uint64_t bad_rows = 0;      ///< No readable time or sender, or marked with a bad checksum.
  std::uint64_t other_frames = 0;  ///< Marked as another type of frame.
  std::size_t first_bad_line = 0;  ///< 0 if there is none.
};

/// Reads any table with a time and an address, with or without a header. Throws UserError if it has
/// no such columns, only bad rows, or ambiguous times. No message holds an address.
ProbeLog read_probe_log(const std::filesystem::path& path, const TableOptions& options = {});

/// The same from a file's bytes; `name` stands for the file in messages.
ProbeLog parse_probe_log(std::string bytes, std::string_view name, const TableOptions& options = {});

}  // namespace ratecount
