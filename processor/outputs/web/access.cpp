#include "processor/outputs/web/access.hpp"

#include <openssl/crypto.h>

#include <algorithm>
#include <boost/url/grammar/ci_string.hpp>
#include <boost/url/ipv4_address.hpp>

namespace ratecount {
namespace {

using boost::urls::grammar::ci_is_equal;

std::string_view bearer_token_of(std::string_view authorization) {
  constexpr std::string_view kScheme = "Bearer ";
  if (!ci_is_equal(authorization.substr(0, kScheme.size()), kScheme)) return {};
  return authorization.substr(
      std::min(authorization.find_first_not_of(' ', kScheme.size()), authorization.size()));
}

/// Takes the same time wherever the first difference lies.
bool is_same_secret(std::string_view a, std::string_view b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

}  // namespace

void check_host(std::string_view host, std::span<const std::string> allowed_names) {
  // Every browser sends the header, and only an IPv6 address has brackets.
  if (host.empty() || host.starts_with('[')) return;
  std::string_view name = host.substr(0, host.rfind(':'));
  if (name.ends_with('.')) name.remove_suffix(1);
  const auto is_name = [name](std::string_view allowed) { return ci_is_equal(name, allowed); };
  if (is_name("localhost") || boost::urls::parse_ipv4_address(name)) return;
  if (std::ranges::any_of(allowed_names, is_name)) return;
  throw WebError(403, "this service does not answer under that host name",
                 "Use its IP address, or add the name to allowed_hosts in [http]");
}

void check_origin(const WebRequest& request) {
  // Browsers send Sec-Fetch-Site over HTTPS, where it also works through a proxy that replaces the Host.
  if (request.fetch_site == "same-origin") return;
  const std::size_t scheme_end = request.origin.find("://");
  const bool own_origin =
      request.origin.empty() || (scheme_end != std::string_view::npos &&
                                 ci_is_equal(request.origin.substr(scheme_end + 3), request.host));
  if (own_origin && (request.fetch_site.empty() || request.fetch_site == "none")) return;
  throw WebError(403, "the request comes from a page of another origin",
                 "Use RateCount's own page. A reverse proxy must use HTTPS or pass the Host header on");
}

Duration RateLimit::owed(Time now) const {
  const Duration left = clear_at_ - now;
  // More than a whole burst can be owed only if the clock was put back.
  return left < Duration::zero() || left > std::chrono::seconds{kBurst} ? Duration::zero() : left;
}

void TokenCheck::check(const WebRequest& request, std::string_view token, Time now) {
  if (token.empty()) {
    throw WebError(403, "no token is configured", "Set token, token_file or token_env in [http]");
  }
  const WebHeaders challenge{{"WWW-Authenticate", "Bearer"}};
  const std::string_view given = bearer_token_of(request.authorization);
  if (given.empty()) {
    throw WebError(401, "the request has no token", "Send the header \"Authorization: Bearer TOKEN\"",
                   challenge);
  }
  std::erase_if(failures_, [now](const auto& entry) { return entry.second.is_clear(now); });
  const bool has_room = failures_.size() < kMaxClients || failures_.contains(request.client);
  RateLimit& limit = failures_[std::string(has_room ? request.client : "")];
  // The right token must wait as well, or the answer would still tell a good guess from a bad one.
  if (!limit.allows(now)) {
    throw WebError(429, "too many wrong tokens have come from this address", "Try again in a few seconds",
                   {{"Retry-After", "1"}});
  }
  if (is_same_secret(given, token)) return;
  limit.count(now);
  throw WebError(401, "the token is wrong", "Use the one that is set in [http]", challenge);
}

}  // namespace ratecount
