#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "processor/config/sections.hpp"

namespace ratecount::config {
namespace {

/// Only what stands in an SMTP command and in a header without quoting.
bool is_plain_address(std::string_view address) {
  constexpr std::size_t kLongest = 254;
  return address.size() <= kLongest && is_plain_text(address, "@.!#$%&'*+-/=?^_`{|}~") &&
         std::ranges::count(address, '@') == 1 && !address.starts_with('@') && !address.ends_with('@');
}

void check_mail_address(const TomlTable& table, std::string_view key, std::string_view address) {
  if (is_plain_address(address)) return;
  table.fail(key, fmt::format("{} needs a plain e-mail address", key),
             fmt::format("Write it in ASCII and without a name, such as {}",
                         key == "to" ? R"(to = ["desk@example.org", "it@example.org"])"
                                     : R"(from = "ratecount@example.org")"));
}

/// Fills in the server's address, and how the connection is secured.
void read_mail_server(const TomlTable& table, outputs::SmtpSettings& server) {
  using Security = outputs::SmtpSettings::Security;
  const std::string text = table.text("url").value_or("");
  const bool tls = text.starts_with("smtps://");
  std::optional<outputs::Url> url;
  try {
    // Apart from its scheme, it has the form of a web address.
    if (tls || text.starts_with("smtp://")) url = outputs::parse_url("http" + text.substr(text.find(':')));
  } catch (const UserError&) {
    url.reset();
  }
  if (!url || url->target != "/") {
    table.fail("url", "the mail server's url is not of the form smtp://host:port or smtps://host:port",
               "Use smtp:// for STARTTLS and smtps:// for TLS, and give a login as username and password");
  }
  const bool has_port = text.find(':', std::max(text.find("//"), text.find(']') + 1)) != std::string::npos;
  const int usual_port = tls ? 465 : 587;
  const std::string host = url->host.find(':') == std::string::npos ? url->host : "[" + url->host + "]";
  server.authority = fmt::format("{}:{}", host, has_port ? url->port : usual_port);
  const bool starttls = table.flag("starttls").value_or(true);
  server.security = tls ? Security::tls : starttls ? Security::starttls : Security::none;
}

outputs::EmailSettings read_email(const TomlTable& table) {
  constexpr std::size_t kMostAddresses = 20;
  outputs::EmailSettings email{.server = {.username = table.text("username").value_or(""),
                                          .password = table.secret("password"),
                                          .ca_file = table.path("ca_file").value_or("")},
                               .from = table.text("from").value_or("")};
  outputs::SmtpSettings& server = email.server;
  read_mail_server(table, server);
  if (server.username.empty() != server.password.empty())
    table.fail("username", "the login needs both a username and a password", "Give both, or neither");
  if (!server.username.empty() && server.security == outputs::SmtpSettings::Security::none)
    table.fail("starttls", "the password would travel unencrypted", "Remove starttls = false, or the login");

  check_mail_address(table, "from", email.from);
  const std::vector<std::string> addresses = table.texts("to");
  if (addresses.empty()) check_mail_address(table, "to", "");
  if (addresses.size() > kMostAddresses)
    table.fail("to", fmt::format("to has more than {} addresses", kMostAddresses), "Use a mailing list");
  for (const std::string& address : addresses) {
    check_mail_address(table, "to", address);
    if (std::ranges::find(email.to, address) == email.to.end()) email.to.push_back(address);
  }
  return email;
}

}  // namespace

void read_alerts(const TomlTable& top, Config& config) {
  const auto table =
      top.table("alerts", {"after", "webhook", "webhook_file", "webhook_env", "ca_file", "email"});
  if (!table) return;
  outputs::AlertSettings& alerts = config.alerts;
  alerts.after =
      table->duration("after", std::chrono::seconds{1}, std::chrono::hours{24}).value_or(alerts.after);
  const auto email = table->table("email", {"url", "from", "to", "username", "password", "password_file",
                                            "password_env", "starttls", "ca_file"});
  if (!config.is_for_running()) return;
  if (const std::string key = table->secret_key("webhook"); table->has(key)) {
    const std::string url = table->secret("webhook");
    table->at(key, [&] { alerts.webhook = outputs::parse_url(url, "the URL's path or query"); });
  }
  alerts.ca_file = table->path("ca_file").value_or("");
  if (email) alerts.email = read_email(*email);
}

}  // namespace ratecount::config
