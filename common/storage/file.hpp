#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>

#include "common/descriptor.hpp"

namespace ratecount {

/// An open file or folder. Failures come back as values.
class File {
 public:
  /// Opens a file or folder for reading. Call this or create() once.
  std::error_code open(const std::filesystem::path& path);
  /// Opens a new or emptied file for writing, with mode 0600.
  std::error_code create(const std::filesystem::path& path);

  /// `size` bytes, or fewer where the file ends or cannot be read.
  std::string read_at(std::uint64_t offset, std::size_t size) const;
  std::error_code write_at(std::uint64_t offset, std::string_view bytes) const;
  std::error_code truncate(std::uint64_t size) const;
  std::error_code sync() const;
  /// Takes an exclusive lock without waiting.
  std::error_code lock() const;

 private:
  Descriptor descriptor_;
};

/// Creates a folder with mode 0700, and its parents. Throws UserError unless it can then be written.
void make_private_folder(const std::filesystem::path& folder);

/// Flushes a file's content, or the creation, renaming and removal of a folder's files.
std::error_code sync_path(const std::filesystem::path& path);

/// Replaces the content of `path` atomically, even across a power cut.
class FileReplacement {
 public:
  explicit FileReplacement(std::filesystem::path path);
  /// Removes what was written unless it was committed.
  ~FileReplacement();

  /// After a failure this does nothing, and commit() reports the failure.
  void append(std::string_view bytes);
  std::error_code commit();

  /// The suffix of the temporary file. A process that is killed leaves that file behind.
  static constexpr std::string_view kSuffix = ".new";

 private:
  std::filesystem::path path_;
  std::filesystem::path temporary_;
  File file_;
  std::uint64_t size_ = 0;
  std::error_code error_;
};

}  // namespace ratecount
