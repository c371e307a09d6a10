#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "common/mqtt/settings.hpp"
#include "schemas/batch.hpp"
#include "sniffer/batching/live_batcher.hpp"
#include "sniffer/sources/datagram_source.hpp"

namespace ratecount::sniffer {

/// An access point whose datagrams are taken.
struct ConfiguredSender {
  std::string sensor;  ///< Empty for the sensor that --sensor names.
  IpAddress address;
};

/// The sniffer's command line. Empty fields were not given.
struct SnifferOptions {
  std::vector<std::string> interfaces;
  std::vector<std::string> hostapd_sockets;
  std::vector<DatagramEndpoint> endpoints;
  std::vector<ConfiguredSender> senders;
  std::vector<std::string> streams;
  std::vector<std::string> ubus_streams;
  std::string read;
  std::optional<double> speed;
  std::optional<Duration> deaf_after;

  MqttSettings mqtt;  ///< Without the password.
  std::filesystem::path password_file;
  std::string site;
  std::string sensor;
  std::size_t buffer_bytes = LiveSettings{}.buffer_bytes;

  std::filesystem::path key_file;
  Duration rotate_at = kDefaultRotateAt;
  std::vector<std::string> ignore_files;
  std::string user;

  bool print = false;
  bool check = false;
  bool report = false;
  std::filesystem::path create_key;

  std::size_t live_source_count() const {
    return interfaces.size() + hostapd_sockets.size() + endpoints.size() + streams.size() +
           ubus_streams.size();
  }
  /// Whether any source belongs to the sensor that --sensor names.
  bool has_own_sensor() const;
  bool is_replay() const { return !read.empty() && !speed; }
};

/// The options, or the exit status once help, the version or a usage error has been printed.
std::variant<SnifferOptions, int> parse_sniffer_options(int count, const char* const* arguments);

}  // namespace ratecount::sniffer
