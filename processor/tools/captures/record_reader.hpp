#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "processor/tools/tables/options.hpp"
#include "processor/tools/tables/probe_log.hpp"
#include "sniffer/batching/replay_batcher.hpp"
#include "sniffer/capture/clock_check.hpp"
#include "sniffer/capture/file_source.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"

namespace ratecount::tools {

/// What became of the frames of some files.
struct ReadSummary {
  sniffer::FrameCounts frames;
  std::uint64_t ignored = 0;   ///< Probes on the ignore list.
  std::uint64_t mistimed = 0;  ///< Probes far out of order.
  std::uint64_t flood = 0;     ///< Probes that the engine refused, for its caller to fill in.
  std::vector<std::string> warnings;
  std::vector<std::string> readings;  ///< How each table was read, and where files leave a gap.
  bool clock_went_back = false;       ///< Then a warning explains the probes that are out of order.
  bool hashed = false;                ///< A log had hashes, which no ignore list can match.

  std::uint64_t used() const { return frames.probes - ignored - mistimed - flood; }
};

struct FileRecord {
  Record record;
  bool after_gap = false;  ///< The file was unreadable between the previous record and this one.
};

/// The records of one capture or probe log, with a capture's signs of listening among them.
class RecordReader {
 public:
  /// "-" is standard input. Throws UserError.
  RecordReader(const std::filesystem::path& path, sniffer::Pseudonymiser pseudonymiser,
               const TableOptions& tables);

  /// Leaves out records with stray times here already, where they would upset a merge with other files.
  void drop_strays();

  /// False at the end.
  bool next(FileRecord& record);

  std::uint64_t bytes_read() const { return capture_ ? capture_->input().bytes_read() : log_bytes_; }
  /// Call it after the end.
  void add_to(ReadSummary& summary) const;

 private:
  void read_one();
  /// These two give nothing for an ignored probe, and at the end.
  std::optional<Record> next_of_capture();
  std::optional<Record> next_of_log();

  std::string name_;
  sniffer::Pseudonymiser pseudonymiser_;
  std::unique_ptr<sniffer::FileSource> capture_;
  sniffer::ClockCheck clock_;
  ProbeLog log_;  ///< Its probes are taken out as they are read.
  sniffer::FrameCounts log_counts_;
  std::uint64_t log_bytes_ = 0;
  std::optional<sniffer::ReplayBatcher> checker_;
  std::optional<Time> stretch_;  ///< The start of the checker's last batch.
  std::deque<FileRecord> ready_;
  bool after_gap_ = false;
  bool ended_ = false;
  bool lone_probe_dropped_ = false;
};

}  // namespace ratecount::tools
