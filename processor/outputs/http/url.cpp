#include "processor/outputs/http/url.hpp"

#include <fmt/format.h>

#include <boost/url/encode.hpp>
#include <boost/url/parse.hpp>
#include <boost/url/rfc/unreserved_chars.hpp>

#include "common/error.hpp"
#include "processor/outputs/text/digits.hpp"

namespace ratecount::outputs {
namespace {

constexpr std::uint16_t default_port(bool tls) { return tls ? 443 : 80; }

std::uint16_t parse_port(const std::string& text) {
  const std::uint16_t port = read_digits<std::uint16_t>(text).value_or(0);
  if (port == 0) throw UserError("the URL's port is not a number from 1 to 65535", "Correct it");
  return port;
}

}  // namespace

std::string Url::authority() const {
  const std::string name = host.find(':') == std::string::npos ? host : fmt::format("[{}]", host);
  return port == default_port(tls) ? name : fmt::format("{}:{}", name, port);
}

Url parse_url(std::string_view text, std::string_view secret_keys) {
  using boost::urls::scheme;
  const auto parsed = boost::urls::parse_uri(text);
  if (!parsed || (parsed->scheme_id() != scheme::http && parsed->scheme_id() != scheme::https) ||
      parsed->encoded_host_address().empty()) {
    throw UserError("the URL is not of the form http://host:port/path or https://host:port/path",
                    "Write it in full, with a space as %20 and other special characters likewise");
  }
  if (parsed->has_userinfo()) {
    throw UserError("the URL holds a user name or password, which would end up in logs",
                    fmt::format("Take it out, and give it through {}", secret_keys));
  }
  Url url{.tls = parsed->scheme_id() == scheme::https, .host = std::string(parsed->encoded_host_address())};
  url.port = parsed->has_port() ? parse_port(parsed->port()) : default_port(url.tls);
  if (!parsed->encoded_path().empty()) url.target = std::string(parsed->encoded_path());
  if (parsed->has_query()) url.target += "?" + std::string(parsed->encoded_query());
  return url;
}

std::string percent_encode(std::string_view text) {
  return boost::urls::encode(text, boost::urls::unreserved_chars);
}

}  // namespace ratecount::outputs
