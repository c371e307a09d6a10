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
#include "sniffer/capture/file_source.hpp"
#include "sniffer/pseudonym/pseudonymiser.hpp"

namespace ratecount {

/// What became of the frames of some files.
struct ReadSummary {
  FrameCounts frames;
  std::uint64_t ignored = 0;   ///< Probes on the ignore list.
  std::uint64_t mistimed = 0;  ///< Probes far out of order.
  std::uint64_t flood = 0;     ///< Probes that the engine refused, for its caller to fill in.
  std::vector<std::string> warnings;

  std::uint64_t used() const { return frames.probes - ignored - mistimed - flood; }
};

/// The records of one capture or CSV probe log.
class RecordReader {
 public:
  /// "-" is standard input. Throws UserError.
  RecordReader(const std::filesystem::path& path, Pseudonymiser pseudonymiser, const TableOptions& tables);

  /// Leaves out records with stray times here already, where they would upset a merge with other files.
  void drop_strays();

  /// False at the end.
  bool next(Record& record);

  std::uint64_t bytes_read() const { return capture_ ? capture_->input().bytes_read() : log_bytes_; }
  /// Call it after the end.
  void add_to(ReadSummary& summary) const;

 private:
  bool next_unchecked(Record& record);
  bool next_probe(Probe& probe);

  std::string name_;
  Pseudonymiser pseudonymiser_;
  std::unique_ptr<FileSource> capture_;
  ProbeLog log_;
  std::size_t log_place_ = 0;
  std::uint64_t log_bytes_ = 0;
  std::string log_problem_;
  std::optional<ReplayBatcher> checker_;
  std::deque<Record> checked_;
  bool ended_ = false;
};

}  // namespace ratecount
