#include <fmt/format.h>

#include "processor/config/sections.hpp"

namespace ratecount::config {
namespace {

/// Spelt so that every broker takes it: NATS refuses spaces, dots and wildcards.
std::string default_client_id(std::string_view site) {
  std::string id = "ratecount-";
  for (const char c : site)
    id += is_plain_text({&c, 1}, "-") ? std::string(1, c)
                                      : fmt::format("_{:02x}", static_cast<unsigned char>(c));
  return id;
}

MqttSettings read_mqtt(const TomlTable& table, const std::string& site) {
  MqttSettings mqtt{.urls = table.texts("url"),
                    .username = table.text("username").value_or(""),
                    .password = table.secret("password"),
                    .ca_file = table.path("ca_file").value_or(""),
                    .cert_file = table.path("cert_file").value_or(""),
                    .key_file = table.path("key_file").value_or(""),
                    .client_id = table.text("client_id").value_or(default_client_id(site))};
  table.at("url", [&] { check_mqtt_settings(mqtt); });
  return mqtt;
}

outputs::InfluxSettings read_influx(const TomlTable& table) {
  outputs::InfluxSettings influx{.url = table.text("url").value_or(""),
                                 .version = table.integer("version", {1, 3}),
                                 .database = table.text("database").value_or(""),
                                 .retention_policy = table.text("retention_policy").value_or(""),
                                 .username = table.text("username").value_or(""),
                                 .password = table.secret("password"),
                                 .bucket = table.text("bucket").value_or(""),
                                 .org = table.text("org").value_or(""),
                                 .token = table.secret("token"),
                                 .ca_file = table.path("ca_file").value_or("")};
  if (const auto megabytes = table.integer("backlog_mb", {1, 1e6})) {
    influx.backlog_bytes = static_cast<std::uint64_t>(*megabytes) << 20U;
  }
  table.at("url", [&] { outputs::check_influx_settings(influx); });
  return influx;
}

}  // namespace

void read_connections(const TomlTable& top, Config& config) {
  const auto mqtt = top.table("mqtt", {"url", "username", "password", "password_file", "password_env",
                                       "ca_file", "cert_file", "key_file", "client_id"});
  if (config.use == ConfigUse::service) {
    if (!mqtt) top.fail("mqtt", "there is no [mqtt] table", "Add one with url = \"tcp://127.0.0.1:1883\"");
    config.mqtt = read_mqtt(*mqtt, config.site);
  }

  const auto influx = top.table("influxdb", {"url", "version", "database", "retention_policy", "username",
                                             "password", "password_file", "password_env", "bucket", "org",
                                             "token", "token_file", "token_env", "ca_file", "backlog_mb"});
  if (influx && config.is_for_running()) config.influx = read_influx(*influx);
}

}  // namespace ratecount::config
