#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace ratecount::outputs {

struct InfluxSettings {
  std::string url;               ///< May end in the path of a reverse proxy.
  std::optional<int> version;    ///< 1, 2 or 3; see influx_version().
  std::string database;          ///< 1.x and 3.
  std::string retention_policy;  ///< 1.x; the database's default if empty.
  std::string username;          ///< 1.x.
  std::string password;
  std::string bucket;  ///< 2.x.
  std::string org;     ///< 2.x.
  std::string token;
  std::filesystem::path ca_file;
  std::uint64_t backlog_bytes = 256U << 20U;  ///< Of unsent points on disk. Beyond it the oldest go.
};

/// The version given; else 2 with a bucket or org, 3 with a token, and otherwise 1.
int influx_version(const InfluxSettings& settings);

/// Throws UserError if a setting is missing, malformed or of no use with the version. Does no I/O.
void check_influx_settings(const InfluxSettings& settings);

}  // namespace ratecount::outputs
