#pragma once

#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "common/log.hpp"
#include "common/storage/segment_log.hpp"

namespace ratecount::outputs {

/// Lines waiting for InfluxDB, oldest first: on disk, and in memory while the disk is full.
///
/// A batch is one segment of the log, and is deleted once it is delivered. No separate file has to record
/// progress, and a restart repeats at most one batch.
class InfluxOutbox {
 public:
  InfluxOutbox(const std::filesystem::path& folder, std::uint64_t limit_bytes);

  void add(std::string_view lines);

  /// Writes as many of the lines in memory to the disk as it can.
  void save();

  bool empty() const { return memory_.empty() && !log_.oldest_segment_end(); }
  bool over_limit() const;

  /// The oldest batch, which stays until pop(). The outbox must not be empty. Damage can empty a batch.
  std::string front();
  void pop();

  std::uint64_t lines() const { return disk_lines_ + unsaved_lines(); }
  std::uint64_t unsaved_lines() const;
  /// Lines that were stored but could not be read back.
  std::uint64_t lost_lines() const { return lost_lines_; }
  SegmentLogStats disk_stats() const { return log_.stats(); }

  /// Safe from any thread.
  std::error_code sync() { return log_.sync(); }

 private:
  void queue(std::string_view line);

  /// The batch that front() gave out.
  struct Taken {
    std::optional<EntryNumber> through;  ///< Its last entry; absent if the batch is in memory.
    std::uint64_t lines = 0;
  };

  std::uint64_t limit_bytes_;
  std::uint64_t batch_bytes_;
  SegmentLog log_;
  std::uint64_t disk_lines_ = 0;
  std::uint64_t lost_lines_ = 0;
  std::deque<std::string> memory_;  ///< Batches, all newer than those on disk.
  std::optional<Taken> taken_;
  bool disk_failing_ = false;
  ThrottledLog release_log_;
};

}  // namespace ratecount::outputs
