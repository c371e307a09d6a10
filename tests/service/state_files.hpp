#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <stdexcept>
#include <string>

#include "common/storage/format.hpp"
#include "common/storage/gzip.hpp"

namespace ratecount::test {

/// The bytes of a file. For a checkpoint, its decompressed content follows, as far as it has been written.
inline std::string plain_bytes_of(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes(std::istreambuf_iterator<char>(file), {});
  if (!header_version(bytes, kCheckpointFormat) || bytes.size() < kFileHeaderBytes + 4) return bytes;
  std::stringbuf compressed(bytes.substr(kFileHeaderBytes + 4));
  GzipReader content(compressed);
  try {
    for (std::istreambuf_iterator<char> byte(&content), end; byte != end; ++byte) bytes += *byte;
  } catch (const std::runtime_error&) {
    if (path.extension() != ".new") throw;
  }
  return bytes;
}

/// The same for every file under the folder. A running service may delete some of them meanwhile.
inline std::string all_files_in(const std::filesystem::path& folder) {
  std::string bytes;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) bytes += plain_bytes_of(entry.path());
  }
  return bytes;
}

/// A pseudonym as the journal and the checkpoint hold it: 8 bytes, little-endian.
inline std::string stored_pseudonym(std::uint64_t id) {
  std::string bytes;
  for (unsigned shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(id >> shift);
  return bytes;
}

}  // namespace ratecount::test
