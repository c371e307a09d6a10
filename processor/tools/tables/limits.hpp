#pragma once

#include <cstddef>
#include <cstdint>

namespace ratecount::tools {

// The limits that docs/files.md states. Together they keep a command within 1 GB of memory.

inline constexpr std::size_t kLongestTableLine = 1'000'000;
inline constexpr std::size_t kMostTableColumns = 20'000;
inline constexpr std::size_t kMostTableLines = 20'000'000;
inline constexpr std::uint64_t kLargestTable = 4'000'000'000;
/// For text that cannot be read row by row: UTF-16, workbooks once unpacked, and rows that are read ahead.
inline constexpr std::size_t kMostTextInMemory = 200'000'000;
inline constexpr std::size_t kMostHeadCounts = 5'000'000;
/// Of JSON values, and of XML elements in a workbook.
inline constexpr std::size_t kDeepestNesting = 32;

}  // namespace ratecount::tools
