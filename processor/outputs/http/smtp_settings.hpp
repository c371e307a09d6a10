#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace ratecount::outputs {

struct SmtpSettings {
  enum class Security : std::uint8_t { starttls, tls, none };

  std::string authority;  ///< "host:port".
  Security security = Security::starttls;
  std::string username;  ///< With a login, the connection is encrypted whatever `security` says.
  std::string password;
  std::filesystem::path ca_file;  ///< Trusted in place of the system's authorities.
};

}  // namespace ratecount::outputs
