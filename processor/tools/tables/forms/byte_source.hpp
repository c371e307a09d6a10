#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>

namespace ratecount::tools {

/// Fills the start of a buffer with the next bytes, and returns their number; 0 at the end.
using ByteSource = std::function<std::size_t(std::span<char>)>;

/// Gives `bytes`, and then whatever `rest` gives.
ByteSource bytes_from(std::string bytes, ByteSource rest = {});

/// Appends to `bytes` until it has at least `size`. False if the source ended first.
bool read_up_to(const ByteSource& source, std::string& bytes, std::size_t size);

/// All that is left. Throws UserError beyond kMostTextInMemory; `name` stands for the file.
std::string read_whole(const ByteSource& source, std::string_view name);

}  // namespace ratecount::tools
