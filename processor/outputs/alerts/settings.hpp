#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "processor/outputs/http/smtp_settings.hpp"
#include "processor/outputs/http/url.hpp"
#include "schemas/time.hpp"

namespace ratecount::outputs {

/// [alerts.email]
struct EmailSettings {
  SmtpSettings server;
  std::string from;
  std::vector<std::string> to;
};

/// [alerts]
struct AlertSettings {
  Duration after = std::chrono::minutes{5};  ///< How long a fault must last.
  std::optional<Url> webhook;                ///< Its target is a secret.
  std::filesystem::path ca_file;             ///< For the webhook.
  std::optional<EmailSettings> email;
};

}  // namespace ratecount::outputs
