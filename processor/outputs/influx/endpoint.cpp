#include "processor/outputs/influx/endpoint.hpp"

#include <fmt/format.h>
#include <openssl/evp.h>

#include <algorithm>
#include <utility>

namespace ratecount::outputs {
namespace {

constexpr std::size_t kQuotedBytes = 300;

std::string base64(const std::string& text) {
  std::string encoded((text.size() + 2) / 3 * 4, '\0');
  EVP_EncodeBlock(reinterpret_cast<unsigned char*>(encoded.data()),
                  reinterpret_cast<const unsigned char*>(text.data()), static_cast<int>(text.size()));
  return encoded;
}

std::string influxql_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char c : name) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c;
  }
  return quoted + '"';
}

bool exceeds_schema_limit(const HttpResponse& response) {
  return response.body.find("would exceed") != std::string::npos;
}

constexpr std::string_view kSchemaLimitRemedy =
    "It has as many tables or columns as it allows. Delete tables that are not needed, or raise its limit";

void hide(std::string& text, std::string_view secret) {
  constexpr std::string_view kHidden = "***";
  if (secret.empty()) return;
  for (auto at = text.find(secret); at != std::string::npos; at = text.find(secret, at + kHidden.size())) {
    text.replace(at, secret.size(), kHidden);
  }
}

}  // namespace

bool has_too_many_databases(const HttpResponse& response) {
  return response.body.find("new database would exceed limit") != std::string::npos;
}

InfluxEndpoint::InfluxEndpoint(InfluxSettings settings)
    : settings_(std::move(settings)), version_(influx_version(settings_)) {
  check_influx_settings(settings_);
  server_ = parse_url(settings_.url);
  prefix_ = server_.target.substr(0, server_.target.find_last_not_of('/') + 1);
  if (!settings_.username.empty()) {
    credential_ = base64(settings_.username + ":" + settings_.password);
    authorization_ = "Basic " + credential_;
  } else if (!settings_.token.empty()) {
    credential_ = settings_.token;
    authorization_ = (version_ == 3 ? "Bearer " : "Token ") + credential_;
  }
}

std::string InfluxEndpoint::write_target() const {
  if (version_ == 2) {
    return fmt::format("/api/v2/write?org={}&bucket={}&precision=s", percent_encode(settings_.org),
                       percent_encode(settings_.bucket));
  }
  const std::string database = percent_encode(settings_.database);
  if (version_ == 3) return fmt::format("/api/v3/write_lp?db={}&precision=second", database);
  const std::string& policy = settings_.retention_policy;
  return fmt::format("/write?db={}{}&precision=s", database,
                     policy.empty() ? "" : "&rp=" + percent_encode(policy));
}

HttpRequest InfluxEndpoint::write(std::string_view lines) const {
  return {.target = prefix_ + write_target(),
          .content_type = "text/plain; charset=utf-8",
          .credential = {"Authorization", authorization_},
          .body = std::string(lines)};
}

HttpRequest InfluxEndpoint::create_database() const {
  std::string query = "CREATE DATABASE " + influxql_name(settings_.database);
  if (!settings_.retention_policy.empty()) query += " WITH NAME " + influxql_name(settings_.retention_policy);
  return {.target = prefix_ + "/query",
          .content_type = "application/x-www-form-urlencoded",
          .credential = {"Authorization", authorization_},
          .body = "q=" + percent_encode(query)};
}

std::string InfluxEndpoint::quote(const HttpResponse& response) const {
  std::string text = response.body;
  hide(text, credential_);
  hide(text, settings_.password);
  text.resize(std::min(text.find_last_not_of(" \r\n") + 1, kQuotedBytes));
  std::ranges::replace_if(text, [](unsigned char c) { return c < ' ' || c >= 0x7F; }, '?');
  return text;
}

std::string InfluxEndpoint::remedy(const HttpResponse& response) const {
  const std::string_view secret =
      version_ == 1 && settings_.token.empty() ? "username and password" : "token";
  const std::string_view place = version_ == 2 ? "bucket" : "database";
  if (response.status == 0) return "Check that it is running, and its url";
  if (response.status == 401) return fmt::format("Check the {}", secret);
  if (response.status == 403) return fmt::format("Allow this {} to write to the {}", secret, place);
  if (has_too_many_databases(response))
    return "It has as many databases as it allows. Name one that exists, or delete one that is not needed";
  if (exceeds_schema_limit(response)) return std::string(kSchemaLimitRemedy);
  const bool unknown_path = response.status / 100 == 2 || response.status == 404 || response.status == 405;
  if (unknown_path && version_ == 3) {
    return fmt::format(
        "Check the url and the version, which is {} 3. For InfluxDB 2, Cloud Serverless, Cloud Dedicated or "
        "Clustered, set version = 2 and give bucket and org in place of database. For 1.x, set version = 1",
        settings_.version ? "set to" : "taken to be");
  }
  if (response.status == 404) {
    return fmt::format("Create the {}, or check its name, the url, and that the server is version {}", place,
                       version_);
  }
  if (response.status == 413) return "Raise the limit on the size of a request, there or in its proxy";
  if (response.body.find("retention policy not found") != std::string::npos) {
    return "Create the retention policy, or correct its name";
  }
  if (response.status == 429 || response.status >= 500) return "If this lasts, look at its load and its log";
  return "Check that the url is that of InfluxDB itself, with the right one of http and https";
}

std::string InfluxEndpoint::explain_rejection(std::string_view measurement,
                                              const HttpResponse& response) const {
  const bool other_type = response.body.find("type conflict") != std::string::npos ||
                          response.body.find("invalid column type") != std::string::npos;
  return fmt::format(
      "InfluxDB at {} rejected a point of {} with {} {}. {}.", server_.authority(), measurement,
      response.status, quote(response),
      other_type ? "Something else has written this field with another type. Give RateCount a "
                   "database or bucket of its own, or drop that measurement"
      : exceeds_schema_limit(response)
          ? kSchemaLimitRemedy
          : "Check the retention period, and that nothing else writes to RateCount's measurements");
}

std::string InfluxEndpoint::explain(const HttpResponse& response) const {
  const std::string body = quote(response);
  const std::string cause =
      response.status == 0 ? fmt::format("cannot be reached ({})", response.failure)
                           : fmt::format("answered {}{}{}", response.status, body.empty() ? "" : " ", body);
  return fmt::format("InfluxDB at {} {}. {}.", server_.authority(), cause, remedy(response));
}

}  // namespace ratecount::outputs
