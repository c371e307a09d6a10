#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace ratecount {

inline constexpr std::size_t kLargestSettingsFile = 16'000'000;

/// A whole file of at most `limit` bytes. Throws UserError; `what` names its role, such as "key file".
std::string read_file(const std::filesystem::path& path, std::string_view what,
                      std::size_t limit = kLargestSettingsFile);

/// Creates or replaces a file. Throws UserError.
void write_file(const std::filesystem::path& path, std::string_view content, std::string_view what);

/// A file that a person typed, as decode_text() gives it. Throws UserError, also if it is no text.
std::string read_text_file(const std::filesystem::path& path, std::string_view what);

/// A password or token: the file's text without the white space around it. Throws UserError if empty.
std::string read_secret_file(const std::filesystem::path& path, std::string_view what);

}  // namespace ratecount
