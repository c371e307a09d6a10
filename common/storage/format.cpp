#include "common/storage/format.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <utility>

#include "common/error.hpp"

namespace ratecount {
namespace {

/// Lets a reader find the next entry after damage. It is not valid UTF-8, so content rarely holds it.
constexpr std::string_view kEntryMarker = "\xF5RC\xFA";

bool ends_in_its_checksum(std::string_view header) {
  const std::size_t covered = header.size() - 4;
  return decode_u32(header.substr(covered)) == checksum(header.substr(0, covered));
}

struct EntryHeader {
  std::uint64_t number = 0;
  std::uint32_t size = 0;
  std::uint32_t checksum = 0;
};

std::optional<EntryHeader> decode_entry_header(std::string_view bytes) {
  if (!bytes.starts_with(kEntryMarker) || !ends_in_its_checksum(bytes.substr(0, kEntryHeaderBytes)))
    return {};
  return EntryHeader{
      .number = decode_u32(bytes.substr(4)) | std::uint64_t{decode_u32(bytes.substr(8))} << 32U,
      .size = decode_u32(bytes.substr(12)),
      .checksum = decode_u32(bytes.substr(16))};
}

/// After a power cut, a file can be longer than what reached the disk; the rest reads as zeros.
bool is_unwritten(std::string_view bytes) { return bytes.find_first_not_of('\0') == std::string_view::npos; }

}  // namespace

std::uint32_t checksum(std::string_view bytes, std::uint32_t so_far) {
  if (bytes.empty()) return so_far;  // zlib would start afresh at a null pointer.
  return static_cast<std::uint32_t>(
      crc32_z(so_far, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

std::string encode_u32(std::uint32_t value) {
  return {static_cast<char>(value), static_cast<char>(value >> 8U), static_cast<char>(value >> 16U),
          static_cast<char>(value >> 24U)};
}

std::uint32_t decode_u32(std::string_view bytes) {
  std::uint32_t value = 0;
  for (std::size_t at = 4; at-- > 0;) value = value << 8U | static_cast<unsigned char>(bytes[at]);
  return value;
}

std::string file_header(const FileFormat& format) {
  const std::string header = std::string(format.magic) + encode_u32(format.version);
  return header + encode_u32(checksum(header));
}

std::optional<std::uint32_t> header_version(std::string_view file, const FileFormat& format) {
  if (file.size() < kFileHeaderBytes || !file.starts_with(format.magic) ||
      !ends_in_its_checksum(file.substr(0, kFileHeaderBytes))) {
    return {};
  }
  return decode_u32(file.substr(format.magic.size()));
}

void refuse_newer(const std::filesystem::path& path, std::uint32_t found, std::uint32_t known) {
  if (found <= known) return;
  throw UserError(fmt::format("{} was written by a newer RateCount (format {}; this one reads up to {})",
                              path.string(), found, known),
                  "Install that version again, or move the state folder away to start afresh");
}

std::string encode_entry(std::uint64_t number, std::string_view content) {
  std::string entry;
  entry.reserve(kEntryHeaderBytes + content.size());
  entry += kEntryMarker;
  entry += encode_u32(static_cast<std::uint32_t>(number));
  entry += encode_u32(static_cast<std::uint32_t>(number >> 32U));
  entry += encode_u32(static_cast<std::uint32_t>(content.size()));
  entry += encode_u32(checksum(content));
  entry += encode_u32(checksum(entry));
  entry += content;
  return entry;
}

SegmentScan scan_segment(std::string_view file, std::uint64_t first,
                         const std::function<bool(std::uint64_t, std::string_view)>& visit) {
  SegmentScan scan;
  bool in_damage = false;
  const auto note_damage = [&] { scan.damaged += std::exchange(in_damage, true) ? 0 : 1; };

  std::size_t at = header_version(file, kSegmentFormat) ? kFileHeaderBytes : 0;
  while (at < file.size()) {
    const std::string_view rest = file.substr(at);
    if (rest.size() < kEntryHeaderBytes || is_unwritten(rest)) break;
    const std::optional<EntryHeader> header = decode_entry_header(rest);
    if (!header || header->number <= scan.last || header->number - first >= kSegmentSpan) {
      note_damage();
      at = std::min(file.find(kEntryMarker, at + 1), file.size());
      continue;
    }
    const std::string_view content = rest.substr(kEntryHeaderBytes, header->size);
    if (content.size() < header->size) break;
    at += kEntryHeaderBytes + content.size();
    if (checksum(content) != header->checksum) {
      note_damage();
      continue;
    }
    in_damage = false;
    scan.last = header->number;
    if (!visit(header->number, content)) return scan;
  }
  if (at < file.size()) scan.torn_at = at;
  return scan;
}

}  // namespace ratecount
