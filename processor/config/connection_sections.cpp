#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>

#include "common/files.hpp"
#include "processor/config/sections.hpp"

namespace ratecount::config {

std::string read_secret(const TomlTable& table, const std::string& key) {
  const std::string file_key = key + "_file";
  const std::string env_key = key + "_env";
  if (int{table.has(key)} + int{table.has(file_key)} + int{table.has(env_key)} > 1) {
    table.fail(key, fmt::format("the {} is given more than once", key),
               fmt::format("Keep one of {}, {} and {}", key, file_key, env_key));
  }
  std::string secret = table.text(key).value_or("");
  if (const auto file = table.path(file_key)) {
    table.at(file_key, [&] { secret = read_secret_file(*file, key + " file"); });
  }
  if (const auto variable = table.text(env_key)) {
    const char* value = std::getenv(variable->c_str());
    if (value == nullptr || *value == '\0') {
      // Not named, since a secret is easily pasted here by mistake.
      table.fail(env_key, fmt::format("the environment variable that {} names is not set", env_key),
                 fmt::format("Set it, or use {}", file_key));
    }
    secret = value;
  }
  return secret;
}

std::string given_key(const TomlTable& table, const std::string& key) {
  return table.has(key + "_file") ? key + "_file" : table.has(key + "_env") ? key + "_env" : key;
}

bool has_admin_token(const TomlTable& top) {
  const std::optional<TomlTable> http = top.table("http", {});
  return http && !http->text(given_key(*http, "admin_token")).value_or("").empty();
}

namespace {

/// Spelt so that every broker takes it: NATS refuses spaces, dots and wildcards.
std::string default_client_id(std::string_view site) {
  std::string id = "ratecount-";
  for (const char c : site) {
    const auto byte = static_cast<unsigned char>(c);
    id += byte < 0x80 && (std::isalnum(byte) != 0 || c == '-') ? std::string(1, c)
                                                               : fmt::format("_{:02x}", byte);
  }
  return id;
}

MqttSettings read_mqtt(const TomlTable& table, const std::string& site) {
  MqttSettings mqtt{.urls = table.texts("url"),
                    .username = table.text("username").value_or(""),
                    .password = read_secret(table, "password"),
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
                                 .password = read_secret(table, "password"),
                                 .bucket = table.text("bucket").value_or(""),
                                 .org = table.text("org").value_or(""),
                                 .token = read_secret(table, "token"),
                                 .ca_file = table.path("ca_file").value_or("")};
  if (const auto megabytes = table.integer("backlog_mb", {1, 1e6})) {
    influx.backlog_bytes = static_cast<std::uint64_t>(*megabytes) << 20U;
  }
  table.at("url", [&] { outputs::check_influx_settings(influx); });
  return influx;
}

std::string read_page_token(const TomlTable& table, const std::string& name,
                            std::vector<std::string>& warnings) {
  constexpr std::size_t kSafeLength = 16;
  const std::string key = given_key(table, name);
  const std::string remedy = "Make one with: openssl rand -hex 16";
  std::string token = read_secret(table, name);
  if (!std::ranges::all_of(token, [](unsigned char c) { return c > ' ' && c <= '~'; })) {
    table.fail(key, "the token has a space or a character that is not ASCII, which a browser cannot send",
               remedy);
  }
  if (!token.empty() && token.size() < kSafeLength) {
    warnings.push_back(fmt::format("{}: a token of fewer than {} characters can be guessed. {}",
                                   table.place(key), kSafeLength, remedy));
  }
  return token;
}

std::vector<std::string> read_allowed_hosts(const TomlTable& table) {
  std::vector<std::string> names;
  for (const std::string& host : table.texts("allowed_hosts")) {
    if (host.starts_with('[') || host.find("::") != std::string::npos) continue;  // IP addresses always pass.
    const auto is_plain = [](unsigned char c) {
      return c < 0x80 && (std::isalnum(c) != 0 ||
                          std::string_view("-._:").find(static_cast<char>(c)) != std::string_view::npos);
    };
    if (host.empty() || !std::ranges::all_of(host, is_plain)) {
      table.fail("allowed_hosts", fmt::format("\"{}\" is not a host name", host),
                 "List each name in full and without http://, such as \"counts.example.org\"");
    }
    names.push_back(host.substr(0, host.find(':')));
    if (names.back().ends_with('.')) names.back().pop_back();
  }
  return names;
}

std::vector<outputs::IpNetwork> read_networks(const TomlTable& table, std::string_view key) {
  std::vector<outputs::IpNetwork> networks;
  for (const std::string& text : table.texts(key)) table.at(key, [&] { networks.emplace_back(text); });
  return networks;
}

}  // namespace

void read_connections(const TomlTable& top, ConfigUse use, Config& config) {
  const auto mqtt = top.table("mqtt", {"url", "username", "password", "password_file", "password_env",
                                       "ca_file", "cert_file", "key_file", "client_id"});
  if (use == ConfigUse::service) {
    if (!mqtt) top.fail("mqtt", "there is no [mqtt] table", "Add one with url = \"tcp://127.0.0.1:1883\"");
    config.mqtt = read_mqtt(*mqtt, config.site);
  }

  const auto influx = top.table("influxdb", {"url", "version", "database", "retention_policy", "username",
                                             "password", "password_file", "password_env", "bucket", "org",
                                             "token", "token_file", "token_env", "ca_file", "backlog_mb"});
  if (influx && use != ConfigUse::files) config.influx = read_influx(*influx);

  if (const auto http = top.table(
          "http", {"listen", "enabled", "notice", "allowed_hosts", "open_to", "trusted_proxies", "token",
                   "token_file", "token_env", "admin_token", "admin_token_file", "admin_token_env"})) {
    config.page = {http->flag("enabled").value_or(true), http->text("listen"),
                   http->text("notice").value_or("")};
    if (use != ConfigUse::files) {
      config.page.token = read_page_token(*http, "token", config.warnings);
      config.page.admin_token = read_page_token(*http, "admin_token", config.warnings);
      if (config.page.token.empty()) config.page.token = config.page.admin_token;
    }
    config.page.allowed_hosts = read_allowed_hosts(*http);
    if (http->has("open_to")) config.page.open_to = read_networks(*http, "open_to");
    config.page.trusted_proxies = read_networks(*http, "trusted_proxies");
  }
}

}  // namespace ratecount::config
