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

/// A file that a person typed, as UTF-8: a byte-order mark is removed and UTF-16 is converted.
std::string read_text_file(const std::filesystem::path& path, std::string_view what);

/// The conversion that read_text_file() applies. Other bytes pass unchanged.
std::string decode_text(std::string bytes);

/// Whether a text that starts with these bytes is in UTF-16.
bool is_utf16(std::string_view start);

/// A password or token: the file's text without the white space around it. Throws UserError if empty.
std::string read_secret_file(const std::filesystem::path& path, std::string_view what);

}  // namespace ratecount
