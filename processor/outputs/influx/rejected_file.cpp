#include "processor/outputs/influx/rejected_file.hpp"

#include <cstdint>
#include <fstream>

#include "common/storage/file.hpp"

namespace ratecount::outputs {

bool keep_rejected_point(const std::filesystem::path& path, std::string_view line) {
  constexpr std::uintmax_t kMostBytes = 8U << 20U;  // Every version of InfluxDB takes this in one request.
  constexpr std::string_view kHeading = "# Points that InfluxDB rejected, stamped in seconds. Format 1.\n";
  std::error_code missing;
  const std::uintmax_t size = std::filesystem::file_size(path, missing);
  if (!missing && size + line.size() > kMostBytes) return false;
  if (missing && File().create(path)) return false;  // Unlike a stream, this makes the file private.
  std::ofstream file(path, std::ios::app | std::ios::binary);
  if (missing || size == 0) file << kHeading;
  return static_cast<bool>(file << line << std::flush);
}

}  // namespace ratecount::outputs
