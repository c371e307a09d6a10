#include <fmt/format.h>

#include <algorithm>

#include "processor/config/sections.hpp"

namespace ratecount::config {
namespace {

std::string read_page_token(const TomlTable& table, const std::string& name,
                            std::vector<std::string>& warnings) {
  constexpr std::size_t kSafeLength = 16;
  const std::string key = table.secret_key(name);
  const std::string remedy = "Make one with: openssl rand -hex 16";
  std::string token = table.secret(name);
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
    if (host.empty() || !is_plain_text(host, "-._:")) {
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

bool has_admin_token(const TomlTable& top) {
  const std::optional<TomlTable> http = top.table("http", {});
  return http && !http->text(http->secret_key("admin_token")).value_or("").empty();
}

void read_page(const TomlTable& top, Config& config) {
  const auto http = top.table(
      "http", {"listen", "enabled", "notice", "allowed_hosts", "open_to", "trusted_proxies", "token",
               "token_file", "token_env", "admin_token", "admin_token_file", "admin_token_env"});
  if (!http) return;
  PageSettings& page = config.page;
  page = {.enabled = http->flag("enabled").value_or(true),
          .listen = http->text("listen"),
          .notice = http->text("notice").value_or("")};
  if (config.is_for_running()) {
    page.token = read_page_token(*http, "token", config.warnings);
    page.admin_token = read_page_token(*http, "admin_token", config.warnings);
    if (page.token.empty()) page.token = page.admin_token;
  }
  page.allowed_hosts = read_allowed_hosts(*http);
  if (http->has("open_to")) page.open_to = read_networks(*http, "open_to");
  page.trusted_proxies = read_networks(*http, "trusted_proxies");
}

}  // namespace ratecount::config
