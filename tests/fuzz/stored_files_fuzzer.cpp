#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <istream>
#include <iterator>
#include <optional>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/log.hpp"
#include "common/storage/format.hpp"
#include "common/storage/gzip.hpp"
#include "processor/service/storage/checkpoint.hpp"
#include "tests/support/groups.hpp"

namespace ratecount {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

/// Checksums would stop every mutation, so the bytes are also tried between two intact entries.
void check_segment(const std::string& bytes) {
  const std::string start = file_header(kSegmentFormat) + encode_entry(1, bytes);
  for (const std::string& file : {bytes, start + bytes + encode_entry(2, "last")}) {
    std::uint64_t previous = 0;
    const SegmentScan scan = scan_segment(file, 1, [&](std::uint64_t number, std::string_view content) {
      require(number > previous && file.find(encode_entry(number, content)) != std::string::npos);
      previous = number;
      return true;
    });
    require(scan.last == previous && scan.torn_at.value_or(0) <= file.size());
    require(file == bytes || scan.last >= 1);
  }
}

/// What a checkpoint of these bytes holds; nothing if it is damaged or refused.
std::optional<std::string> content_of(const std::filesystem::path& path, const std::string& file) {
  write_file(path, file, "checkpoint");
  std::optional<std::string> content;
  try {
    std::ignore = read_checkpoint(path, 1U << 31U, [&](std::istream& in, std::uint32_t) {
      content = std::string(std::istreambuf_iterator<char>(in), {});
    });
  } catch (const UserError&) {
    require(read_file(path, "checkpoint") == file);
  }
  return content;
}

void check_checkpoint(const std::string& bytes) {
  const auto path = std::filesystem::temp_directory_path() / fmt::format("ratecount-fuzz-{}", getpid());
  const auto framed = [](std::uint32_t framing, const std::string& content) {
    const std::string body = file_header({kCheckpointFormat.magic, framing}) + encode_u32(1) + content;
    return body + encode_u32(checksum(body));
  };
  std::string compressed;
  GzipWriter writer([&compressed](std::string_view block) { compressed += block; });
  writer.sputn(bytes.data(), std::ssize(bytes));
  writer.finish();

  require(content_of(path, framed(1, bytes)) == bytes);
  require(content_of(path, framed(2, compressed)) == bytes);
  content_of(path, framed(2, bytes));
  content_of(path, bytes);
  std::filesystem::remove(path);
  std::filesystem::remove(path.string() + ".damaged");
}

}  // namespace
}  // namespace ratecount

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  ratecount::set_log_sink([](ratecount::LogLevel, std::string_view) {});
  const std::string bytes(data, data + size);
  ratecount::check_segment(bytes);
  ratecount::check_checkpoint(bytes);
  return 0;
}
