#include "common/mqtt/broker_url.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "common/error.hpp"

namespace ratecount {
namespace {

[[noreturn]] void refuse_url(const std::string& fault) {
  throw UserError("the broker URL " + fault, "Write it as tcp://HOST:1883, or as ssl://HOST:8883 for TLS");
}

/// Removes the scheme, and returns whether it asks for TLS.
bool take_scheme(std::string_view& url) {
  const std::size_t end = url.find("://");
  if (end == std::string_view::npos) refuse_url("has no scheme");
  std::string scheme(url.substr(0, end));
  for (char& letter : scheme) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  url.remove_prefix(end + 3);
  if (scheme == "ssl" || scheme == "mqtts") return true;
  if (scheme != "tcp" && scheme != "mqtt")
    refuse_url("starts with none of tcp://, mqtt://, ssl:// and mqtts://");
  return false;
}

std::string take_host(std::string_view& url) {
  const bool ipv6 = url.starts_with('[');
  const std::size_t end = url.find(ipv6 ? ']' : ':');
  if (ipv6 && end == std::string_view::npos) refuse_url("lacks a closing bracket");
  const std::string_view host = ipv6 ? url.substr(1, end - 1) : url.substr(0, end);
  const std::string_view marks = ipv6 ? ":.%" : ".-_";
  const auto allowed = [&](char c) {
    return std::isalnum(static_cast<unsigned char>(c)) != 0 || marks.find(c) != std::string_view::npos;
  };
  if (host.empty() || !std::ranges::all_of(host, allowed) ||
      (ipv6 && host.find(':') == std::string_view::npos)) {
    refuse_url("has no valid host");
  }
  url.remove_prefix(host.size() + (ipv6 ? 2 : 0));
  return std::string(host);
}

std::uint16_t parse_port(std::string_view rest) {
  std::uint16_t port = 0;
  const char* const end = rest.data() + rest.size();
  const auto parsed = std::from_chars(rest.data() + 1, end, port);
  if (rest.front() != ':' || parsed.ptr != end || port == 0) refuse_url("has no port from 1 to 65535");
  return port;
}

}  // namespace

std::string BrokerUrl::host_and_port() const {
  return host.find(':') == std::string::npos ? fmt::format("{}:{}", host, port)
                                             : fmt::format("[{}]:{}", host, port);
}

std::string BrokerUrl::text() const { return (tls ? "ssl://" : "tcp://") + host_and_port(); }

BrokerUrl parse_broker_url(std::string_view url) {
  if (url.find('@') != std::string_view::npos) {
    throw UserError(
        "the broker URL holds a user name or password, which would show in logs and process lists",
        "Give the user name as its own setting, and the password in a file or the environment");
  }
  BrokerUrl parsed;
  parsed.tls = take_scheme(url);
  if (url.ends_with('/')) url.remove_suffix(1);
  if (url.find_first_of("/?#") != std::string_view::npos) refuse_url("has more than a host and a port");
  parsed.host = take_host(url);
  const std::uint16_t usual_port = parsed.tls ? 8883 : 1883;
  parsed.port = url.empty() ? usual_port : parse_port(url);
  return parsed;
}

}  // namespace ratecount
