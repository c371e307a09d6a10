#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <istream>
#include <iterator>

#include "common/error.hpp"
#include "common/files.hpp"
#include "common/log.hpp"
#include "common/storage/format.hpp"
#include "processor/service/storage/checkpoint.hpp"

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

void check_checkpoint(const std::string& bytes) {
  const auto path = std::filesystem::temp_directory_path() / fmt::format("ratecount-fuzz-{}", getpid());
  const std::string body = file_header(kCheckpointFormat) + bytes;
  for (const std::string& file : {bytes, body + encode_u32(checksum(body))}) {
    write_file(path, file, "checkpoint");
    try {
      std::ignore = read_checkpoint(path, 1U << 31U, [&](std::istream& in, std::uint32_t) {
        const std::string content(std::istreambuf_iterator<char>(in), {});
        require(content == file.substr(kFileHeaderBytes + 4, file.size() - kFileHeaderBytes - 8));
      });
    } catch (const UserError&) {
      require(read_file(path, "checkpoint") == file);
    }
  }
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
