#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace ratecount {

/// How to reach a broker. Empty fields are unset.
struct MqttSettings {
  /// Nodes of one broker, tried in turn: tcp:// or mqtt://, and ssl:// or mqtts:// for TLS.
  std::vector<std::string> urls;
  std::string username;
  std::string password;
  std::filesystem::path ca_file;    ///< Unset: the system's authorities.
  std::filesystem::path cert_file;  ///< With key_file, the client's certificate.
  std::filesystem::path key_file;
  /// A durable session needs one that never changes. Unset: a random one.
  std::string client_id;

  bool operator==(const MqttSettings&) const = default;
};

/// Throws UserError if the settings cannot work. The message never holds a secret.
void check_mqtt_settings(const MqttSettings& settings);

}  // namespace ratecount
