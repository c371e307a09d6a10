#include "common/storage/segment_log.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "common/error.hpp"
#include "common/log.hpp"
#include "common/storage/format.hpp"

namespace ratecount {
namespace {

constexpr std::string_view kSegmentSuffix = ".log";
constexpr std::size_t kSegmentNameDigits = 19;

/// The number that a file is named after, if it is a segment.
std::optional<EntryNumber> segment_number(const std::string& name) {
  if (name.size() != kSegmentNameDigits + kSegmentSuffix.size() || !name.ends_with(kSegmentSuffix)) return {};
  EntryNumber number = 0;
  const char* const end = name.data() + kSegmentNameDigits;
  if (std::from_chars(name.data(), end, number).ptr != end) return {};
  return number;
}

std::filesystem::path segment_path(const std::filesystem::path& folder, EntryNumber first) {
  return folder / fmt::format("{:0{}}{}", first, kSegmentNameDigits, kSegmentSuffix);
}

/// As many of a file's first bytes as can be read.
std::string read_start(const std::filesystem::path& path, std::uint64_t bytes) {
  File file;
  return file.open(path) ? std::string() : file.read_at(0, static_cast<std::size_t>(bytes));
}

UserError unreadable_log(const std::filesystem::path& path, std::error_code error) {
  return {fmt::format("cannot read {}: {}", path.string(), error.message()),
          "Give the state folder and its files to the user that runs RateCount"};
}

}  // namespace

SegmentLog::SegmentLog(std::filesystem::path folder, SegmentLogOptions options)
    : folder_(std::move(folder)), options_(options) {
  make_private_folder(folder_);
  segments_ = segments_in(folder_);
  recover();
  // The last run may have given out numbers that a full disk or a power cut kept from being stored.
  // Leaping over them means that no number ever stands for two entries.
  const EntryNumber used =
      std::max({last_, options_.start_after, segments_.empty() ? 0 : segments_.back().first});
  next_ = used == 0 ? 1 : used + kSegmentSpan;
}

std::filesystem::path SegmentLog::path_of(const Segment& segment) const {
  return segment_path(folder_, segment.first);
}

void SegmentLog::inspect(const std::filesystem::path& folder, const Visitor& visit) {
  std::error_code absent;
  if (std::filesystem::is_empty(folder, absent) || absent) return;
  for (const Segment& segment : segments_in(folder)) {
    if (visit)
      scan_segment(read_start(segment_path(folder, segment.first), segment.bytes), segment.first, visit);
  }
}

std::vector<SegmentLog::Segment> SegmentLog::segments_in(const std::filesystem::path& folder) {
  std::vector<Segment> segments;
  for (const auto& item : std::filesystem::directory_iterator(folder)) {
    const auto first = segment_number(item.path().filename().string());
    if (!first) continue;
    File file;
    std::error_code error = file.open(item.path());
    if (!error) segments.push_back({.first = *first, .bytes = item.file_size(error)});
    if (error) throw unreadable_log(item.path(), error);
    const std::string header = file.read_at(0, kFileHeaderBytes);
    refuse_newer(item.path(), header_version(header, kSegmentFormat).value_or(0), kSegmentFormat.version);
  }
  std::ranges::sort(segments, {}, &Segment::first);
  return segments;
}

std::string SegmentLog::content_of(const Segment& segment) const {
  return read_start(path_of(segment), segment.bytes);
}

void SegmentLog::recover() {
  for (Segment& segment : segments_) {
    std::error_code ignored;  // A repair that fails is made at the next start, or by release().
    std::filesystem::remove(path_of(segment).concat(FileReplacement::kSuffix), ignored);

    const std::string content = content_of(segment);
    SegmentScan scan =
        scan_segment(content, segment.first, [](EntryNumber, std::string_view) { return true; });
    if (content.size() < segment.bytes || (scan.torn_at && &segment != &segments_.back())) {
      ++scan.damaged;
    } else if (scan.torn_at) {
      segment.bytes = *scan.torn_at;
      std::filesystem::resize_file(path_of(segment), segment.bytes, ignored);
      ++stats_.torn_tails;
      log_info("cut an unfinished write off the end of {}", path_of(segment).string());
    }
    segment.last = scan.last;
    last_ = std::max(last_, scan.last);
    note_damage(segment.first, scan.damaged);
  }
  // What a killed process wrote may still be in the kernel's cache only.
  if (!segments_.empty()) unsynced_from_ = segments_.front().first;
  folder_changed_ = true;
}

SegmentLog::Appended SegmentLog::append(std::string_view bytes) {
  const std::scoped_lock lock(mutex_);
  last_ = next_++;
  const std::error_code error = write_entry(last_, bytes);
  if (error) ++stats_.failed_appends;
  return {last_, error};
}

std::error_code SegmentLog::start_segment(EntryNumber first) {
  const Segment segment{.first = first};
  if (const std::error_code error = open_.emplace().create(path_of(segment))) {
    open_.reset();
    return error;
  }
  segments_.push_back(segment);
  folder_changed_ = true;
  return {};
}

std::error_code SegmentLog::write_entry(EntryNumber number, std::string_view bytes) {
  if (!open_) {
    if (const std::error_code error = start_segment(number)) return error;
  }
  Segment& segment = segments_.back();
  std::string record = encode_entry(number, bytes);
  if (segment.bytes == 0) record.insert(0, file_header(kSegmentFormat));
  if (const std::error_code error = open_->write_at(segment.bytes, record)) {
    // Part of the record may be there. The next one must not follow it.
    const bool at_size_limit = error == std::errc::file_too_large && segment.last != 0;
    if (open_->truncate(segment.bytes) || at_size_limit) open_.reset();
    return error;
  }
  segment.bytes += record.size();
  segment.last = number;
  if (!unsynced_from_) unsynced_from_ = segment.first;
  if (segment.bytes >= options_.segment_bytes) open_.reset();
  return {};
}

std::error_code SegmentLog::sync() {
  const std::scoped_lock one_at_a_time(sync_mutex_);
  std::vector<std::filesystem::path> paths;
  std::unique_lock lock(mutex_);
  const std::optional<EntryNumber> from = std::exchange(unsynced_from_, std::nullopt);
  for (const Segment& segment : segments_) {
    if (from && segment.first >= *from) paths.push_back(path_of(segment));
  }
  if (std::exchange(folder_changed_, false)) paths.push_back(folder_);
  lock.unlock();

  for (const std::filesystem::path& path : paths) {
    const std::error_code error = sync_path(path);
    if (!error || error == std::errc::no_such_file_or_directory) continue;  // Released meanwhile.
    lock.lock();
    if (from) unsynced_from_ = from;
    folder_changed_ = true;
    return error;
  }
  return {};
}

void SegmentLog::read(EntryNumber from, const Visitor& visit) {
  std::unique_lock lock(mutex_);
  const std::vector<Segment> segments = segments_;
  from = std::max(from, released_ + 1);
  lock.unlock();

  bool go_on = true;
  for (const Segment& segment : segments) {
    if (segment.last < from) continue;
    const SegmentScan scan =
        scan_segment(content_of(segment), segment.first, [&](EntryNumber number, std::string_view bytes) {
          if (number >= from) go_on = visit(number, bytes);
          return go_on;
        });
    const bool cut_short = go_on && scan.last < segment.last;
    note_damage(segment.first, std::max<std::uint64_t>(scan.damaged, cut_short ? 1 : 0));
    if (!go_on) return;
  }
}

/// Counts the damage in a segment once, however often it is read.
void SegmentLog::note_damage(EntryNumber first, std::uint64_t damaged) {
  const std::scoped_lock lock(mutex_);
  const auto segment = std::ranges::find(segments_, first, &Segment::first);
  if (segment == segments_.end() || damaged <= segment->damaged) return;
  stats_.damaged += damaged - std::exchange(segment->damaged, damaged);
  log_warning("{} is damaged; the intact entries are used and the others are lost. Check the disk.",
              path_of(*segment).string());
}

void SegmentLog::roll(EntryNumber through) {
  const std::scoped_lock lock(mutex_);
  if (open_ && segments_.back().first <= through) open_.reset();
}

std::error_code SegmentLog::release(EntryNumber through) {
  const std::scoped_lock one_at_a_time(release_mutex_);
  std::unique_lock lock(mutex_);
  through = released_ = std::max(released_, std::min(through, next_ - 1));
  const std::vector<Segment> sealed(segments_.begin(), segments_.end() - (open_ ? 1 : 0));
  const EntryNumber newest = segments_.empty() ? 0 : segments_.back().first;
  lock.unlock();

  std::error_code first_error;
  for (const Segment& segment : sealed) {
    if (segment.first > through && segment.last != 0) break;
    const std::error_code error = release_from(segment, through, segment.first == newest);
    if (!first_error) first_error = error;
  }
  return first_error;
}

std::error_code SegmentLog::release_from(Segment segment, EntryNumber through, bool newest) {
  const bool remove = segment.last <= through && !newest;
  std::error_code error;
  if (remove) {
    std::filesystem::remove(path_of(segment), error);
  } else if (segment.last > through) {
    error = rewrite_after(segment, through);
  } else {
    // Emptied, not removed: its name tells the next run which numbers are used.
    segment = {.first = segment.first, .bytes = std::min<std::uint64_t>(segment.bytes, kFileHeaderBytes)};
    std::filesystem::resize_file(path_of(segment), segment.bytes, error);
  }
  if (error && error != std::errc::no_such_file_or_directory) return error;

  const std::scoped_lock lock(mutex_);
  const auto stored = std::ranges::find(segments_, segment.first, &Segment::first);
  *stored = segment;
  if (remove) segments_.erase(stored);
  folder_changed_ = folder_changed_ || remove;
  return {};
}

std::error_code SegmentLog::rewrite_after(Segment& segment, EntryNumber through) const {
  const std::string content = content_of(segment);
  if (content.size() < segment.bytes) return std::make_error_code(std::errc::io_error);

  std::string kept = file_header(kSegmentFormat);
  scan_segment(content, segment.first, [&](EntryNumber number, std::string_view bytes) {
    if (number > through) kept += encode_entry(number, bytes);
    return true;
  });
  if (kept == content) return {};
  FileReplacement replacement(path_of(segment));
  replacement.append(kept);
  segment.bytes = kept.size();
  segment.damaged = 0;
  return replacement.commit();
}

EntryNumber SegmentLog::last() const {
  const std::scoped_lock lock(mutex_);
  return last_;
}

std::optional<EntryNumber> SegmentLog::oldest_segment_end() const {
  const std::scoped_lock lock(mutex_);
  for (const Segment& segment : segments_) {
    if (segment.last > released_) return segment.last;
  }
  return {};
}

SegmentLogStats SegmentLog::stats() const {
  const std::scoped_lock lock(mutex_);
  SegmentLogStats stats = stats_;
  for (const Segment& segment : segments_) stats.bytes += segment.bytes;
  return stats;
}

}  // namespace ratecount
