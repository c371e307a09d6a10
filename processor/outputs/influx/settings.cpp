#include "processor/outputs/influx/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "common/error.hpp"
#include "processor/outputs/http/url.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::uint64_t kSmallestBacklogBytes = 64U << 10U;

void check_destination(const InfluxSettings& settings, int version) {
  const auto require = [&](std::string_view key, const std::string& value) {
    if (!value.empty()) return;
    throw UserError(fmt::format("InfluxDB {} needs the setting '{}'", version, key),
                    "Give database for versions 1 and 3, or bucket, org and token for version 2");
  };
  const auto forbid = [&](std::string_view key, const std::string& value) {
    if (value.empty()) return;
    throw UserError(fmt::format("the setting '{}' is of no use with InfluxDB {}", key, version),
                    "Remove it, or set version to that of your server");
  };
  if (version == 2) {
    require("bucket", settings.bucket);
    require("org", settings.org);
    forbid("database", settings.database);
  } else {
    require("database", settings.database);
    forbid("bucket", settings.bucket);
    forbid("org", settings.org);
  }
  if (version != 1) {
    forbid("retention_policy", settings.retention_policy);
    forbid("username", settings.username);
  }
}

void check_credentials(const InfluxSettings& settings) {
  if (settings.username.empty() != settings.password.empty()) {
    throw UserError("InfluxDB has only one of username and password", "Give both, or neither");
  }
  if (!settings.username.empty() && !settings.token.empty()) {
    throw UserError("InfluxDB has both a password and a token", "Keep the one that your server uses");
  }
  if (settings.username.find(':') != std::string::npos) {
    throw UserError("the InfluxDB username holds a colon, which HTTP cannot carry", "Use another user");
  }
  if (std::ranges::any_of(settings.token, [](unsigned char c) { return c <= ' ' || c >= 0x7F; })) {
    throw UserError("the InfluxDB token holds a space, a line break or a character that is not ASCII",
                    "Give only the token itself, without 'Token' or 'Bearer' in front");
  }
}

}  // namespace

int influx_version(const InfluxSettings& settings) {
  if (settings.version) return *settings.version;
  if (!settings.bucket.empty() || !settings.org.empty()) return 2;
  return settings.token.empty() ? 1 : 3;
}

void check_influx_settings(const InfluxSettings& settings) {
  if (settings.url.empty()) {
    throw UserError("InfluxDB needs the setting 'url'", "Give one such as http://127.0.0.1:8086");
  }
  const Url url = parse_url(settings.url, "username and password, or token");
  if (url.target.find('?') != std::string::npos) {
    throw UserError("the InfluxDB URL has a query", "End it before the '?', and use the other settings");
  }
  if (!url.tls && !settings.ca_file.empty()) {
    throw UserError("InfluxDB has a ca_file, but its URL is not encrypted", "Begin the URL with https://");
  }
  const int version = influx_version(settings);
  if (version < 1 || version > 3) {
    throw UserError(fmt::format("there is no InfluxDB version {}", version), "Use 1, 2 or 3");
  }
  check_destination(settings, version);
  check_credentials(settings);
  if (settings.backlog_bytes < kSmallestBacklogBytes) {
    throw UserError("the limit on the InfluxDB backlog is below 64 KiB", "Raise it");
  }
}

}  // namespace ratecount::outputs
