#pragma once

// The bytes of the stored files. Numbers are little-endian and checksums are CRC-32.
//
//   file header   magic[8]  version:4  checksum of both:4
//   segment       file header, then entries
//   entry         marker[4]  number:8  size:4  checksum of content:4  checksum of these:4  content
//   checkpoint    file header  content's version:4  content  checksum of all before:4
//
// From version 2 of its header on, a checkpoint's content is compressed with gzip.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace ratecount {

struct FileFormat {
  std::string_view magic;
  std::uint32_t version = 0;
};

inline constexpr FileFormat kSegmentFormat{"RCSEGMNT", 1};
inline constexpr FileFormat kCheckpointFormat{"RCCHKPNT", 2};
inline constexpr std::size_t kFileHeaderBytes = 16;
inline constexpr std::size_t kEntryHeaderBytes = 24;

/// A segment is named by a number. Its entries' numbers are below that number plus this.
inline constexpr std::uint64_t kSegmentSpan = std::uint64_t{1} << 32U;

std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far = 0);
std::string encode_u32(std::uint32_t value);
std::uint32_t decode_u32(std::string_view bytes);

std::string file_header(const FileFormat& format);

/// The version in the file's header. Nothing if the header is damaged or of another kind of file, so that
/// damage is never mistaken for a newer version.
std::optional<std::uint32_t> header_version(std::string_view file, const FileFormat& format);

/// Throws UserError if `found` is above `known`.
void refuse_newer(const std::filesystem::path& path, std::uint32_t found, std::uint32_t known);

std::string encode_entry(std::uint64_t number, std::string_view content);

struct SegmentScan {
  std::uint64_t last = 0;              ///< The last intact entry; 0 if none is.
  std::uint64_t damaged = 0;           ///< Stretches skipped.
  std::optional<std::size_t> torn_at;  ///< Where an unfinished write begins.
};

/// Visits the intact entries of the segment named `first`, until `visit` returns false.
SegmentScan scan_segment(std::string_view file, std::uint64_t first,
                         const std::function<bool(std::uint64_t, std::string_view)>& visit);

}  // namespace ratecount
