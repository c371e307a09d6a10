#pragma once

#include <string_view>

// TOML has no end mark, so a file that was cut off is often still valid. These comments, which
// ratecount calibrate writes, let the reader tell.

namespace ratecount::config {

/// Begins the first line.
inline constexpr std::string_view kCalibrationOrigin = "# Made by ratecount calibrate";
/// The second line, which says that the file has an end line.
inline constexpr std::string_view kCalibrationEndPromise =
    "# Keep the line that marks the end of the values. It shows that the file is whole.";
/// Stands before [limits], since that table may be deleted, and is refused unless it has every row.
inline constexpr std::string_view kCalibrationEnd = "# End of the values.";

}  // namespace ratecount::config
