#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

namespace ratecount::test {

/// The bytes of every file under the folder. A running service may delete some of them meanwhile.
inline std::string all_files_in(const std::filesystem::path& folder) {
  std::string bytes;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (!entry.is_regular_file()) continue;
    std::ifstream file(entry.path(), std::ios::binary);
    bytes.append(std::istreambuf_iterator<char>(file), {});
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
