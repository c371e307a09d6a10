#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <mutex>
#include <optional>
#include <string_view>
#include <system_error>
#include <vector>

#include "common/storage/file.hpp"

namespace ratecount {

/// Starts at 1 and only rises. A failed append leaves a gap, and so does a restart.
using EntryNumber = std::uint64_t;

struct SegmentLogOptions {
  std::uint64_t segment_bytes = 4U << 20U;  ///< A segment is sealed once it is this large.
  EntryNumber start_after = 0;              ///< A number known to be used, such as a checkpoint's.
};

struct SegmentLogStats {
  std::uint64_t bytes = 0;           ///< On disk now.
  std::uint64_t damaged = 0;         ///< Stretches found damaged or unreadable, and skipped.
  std::uint64_t torn_tails = 0;      ///< Unfinished appends that were cut off at the start.
  std::uint64_t failed_appends = 0;  ///< Entries that did not reach the disk.
};

/// Numbered, checksummed entries in a folder of append-only files. Safe from any thread.
class SegmentLog {
 public:
  struct Appended {
    EntryNumber number = 0;  ///< Never reused, even if the append failed.
    std::error_code error;
  };

  /// Returns whether to go on. The bytes are valid during the call.
  using Visitor = std::function<bool(EntryNumber, std::string_view)>;

  /// Creates the folder or checks what it holds, and repairs a torn tail. Throws UserError if the folder
  /// cannot be used or a newer RateCount wrote it; nothing is changed then.
  explicit SegmentLog(std::filesystem::path folder, SegmentLogOptions options = {});

  /// Visits what a folder holds without changing it. Throws UserError if a newer RateCount wrote a segment.
  /// Without a visitor, it reads only the headers.
  static void inspect(const std::filesystem::path& folder, const Visitor& visit);

  /// Once this returns without an error the entry survives kill -9; after sync(), a power cut too.
  [[nodiscard]] Appended append(std::string_view bytes);

  /// Waits for the disk, without holding up other calls.
  std::error_code sync();

  /// Visits in order the unreleased entries numbered `from` or higher, holding one segment in memory.
  /// The visitor may use the log.
  void read(EntryNumber from, const Visitor& visit);

  /// Seals the segment being written, so that release() can remove it. It stays open if all its entries
  /// come after `through`. Does no I/O.
  void roll(EntryNumber through = std::numeric_limits<EntryNumber>::max());

  /// Removes the entries up to `through` from all sealed segments. Call roll() first to include the newest. A
  /// segment that also holds later entries is rewritten; if that fails, the next call tries again. Entries
  /// that could not be removed are read again after a restart.
  std::error_code release(EntryNumber through);

  /// The highest number given out or found on disk; 0 if there is none.
  EntryNumber last() const;

  /// The last entry of the oldest segment that has unreleased ones, if any has.
  std::optional<EntryNumber> oldest_segment_end() const;

  SegmentLogStats stats() const;

 private:
  struct Segment {
    EntryNumber first = 0;  ///< Its name. No entry in it is lower.
    EntryNumber last = 0;   ///< 0 while it is empty.
    std::uint64_t bytes = 0;
    std::uint64_t damaged = 0;
  };

  std::filesystem::path path_of(const Segment& segment) const;
  static std::vector<Segment> segments_in(const std::filesystem::path& folder);
  std::string content_of(const Segment& segment) const;
  void recover();
  std::error_code start_segment(EntryNumber first);
  std::error_code write_entry(EntryNumber number, std::string_view bytes);
  void note_damage(EntryNumber first, std::uint64_t damaged);
  std::error_code release_from(Segment segment, EntryNumber through, bool newest);
  std::error_code rewrite_after(Segment& segment, EntryNumber through) const;

  const std::filesystem::path folder_;
  const SegmentLogOptions options_;
  std::mutex sync_mutex_;     ///< A sync() must not return while another still flushes its entries.
  std::mutex release_mutex_;  ///< One release() at a time.
  mutable std::mutex mutex_;  ///< Guards what follows. Never held while waiting for the disk to flush.
  std::vector<Segment> segments_;
  std::optional<File> open_;                  ///< The newest segment, unless it is sealed.
  std::optional<EntryNumber> unsynced_from_;  ///< The name of the oldest segment written since sync().
  bool folder_changed_ = false;
  EntryNumber last_ = 0;
  EntryNumber next_ = 1;
  EntryNumber released_ = 0;
  SegmentLogStats stats_;
};

}  // namespace ratecount
