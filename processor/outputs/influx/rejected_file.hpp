#pragma once

#include <filesystem>
#include <string_view>

namespace ratecount::outputs {

/// Appends a point that InfluxDB has rejected to a file of line protocol, which the user can post once the
/// cause is mended. Returns false if the file is full or cannot be written.
bool keep_rejected_point(const std::filesystem::path& path, std::string_view line);

}  // namespace ratecount::outputs
