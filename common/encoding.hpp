#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ratecount {

/// Whether the bytes start with the byte-order mark of UTF-16.
bool is_utf16(std::string_view start);

/// A file's bytes as UTF-8, without a byte-order mark. Only UTF-16 with its mark is converted, and no
/// encoding is guessed. Throws UserError if that fails; `name` stands for the file.
std::string decode_text(std::string bytes, std::string_view name);

/// Absent unless the text is UTF-8.
std::optional<std::wstring> code_points(std::string_view text);

}  // namespace ratecount
