#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace ratecount::outputs {

struct Url {
  bool tls = false;
  std::string host;  ///< An IPv6 address has no brackets.
  std::uint16_t port = 0;
  std::string target = "/";  ///< Path and query, still encoded. It may be a secret.

  /// "host:port", without the scheme's default port. Safe to log.
  std::string authority() const;

  bool operator==(const Url&) const = default;
};

/// Reads an http:// or https:// URL. Throws UserError, which never repeats the text, if it is malformed
/// or holds a user name or password. The error then points to the settings named in `secret_keys`.
Url parse_url(std::string_view text, std::string_view secret_keys = "its own setting");

/// Text as one value of a query.
std::string percent_encode(std::string_view text);

}  // namespace ratecount::outputs
