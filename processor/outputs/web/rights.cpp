#include "processor/outputs/web/rights.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include <algorithm>
#include <array>
#include <boost/url/grammar/ci_string.hpp>
#include <stdexcept>

namespace ratecount::outputs {
namespace {

std::string_view secret_of(const WebRequest& request) {
  if (!request.page_token.empty()) return request.page_token;
  constexpr std::string_view kScheme = "Bearer ";
  const std::string_view header = request.authorization;
  if (!boost::urls::grammar::ci_is_equal(header.substr(0, kScheme.size()), kScheme)) return {};
  return header.substr(std::min(header.find_first_not_of(' ', kScheme.size()), header.size()));
}

/// Takes the same time wherever the first difference lies.
bool is_same_secret(std::string_view a, std::string_view b) {
  return a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

UserError reason_for_denial(const WebRequest& request, const Rights& rights, bool takes_token) {
  const std::string why = request.forwarded
                              ? fmt::format("the proxy at {} is not in trusted_proxies", request.client)
                              : fmt::format("the address {} is not in open_to", request.client);
  const std::string_view let_in = request.forwarded
                                      ? "add the proxy to trusted_proxies if it has a login of its own"
                                      : "add the address or its network to open_to";
  if (!takes_token) {
    return {fmt::format("no token is configured, and {}", why),
            fmt::format("In [http] of RateCount's configuration, set token, token_file or token_env, or {}",
                        let_in)};
  }
  if (rights.secret == Secret::wrong) return {"the token is wrong", "Use the one that is set in [http]"};
  if (!rights.key_area.empty()) {
    return {"the key of a QR code only gives head counts for its own area, as it is now",
            "Use the token that is set in [http]"};
  }
  if (rights.secret == Secret::known) {
    return {"the token is that of another site", "Use the one that is set in this site's [http]"};
  }
  const std::string send = "Send the header \"Authorization: Bearer TOKEN\"";
  if (request.method != "GET" || !rights.read_sites.empty()) return {"the request has no token", send};
  return {fmt::format("the request has no token, and {}", why),
          fmt::format("{}, or in [http] {}", send, let_in)};
}

/// `takes_token` tells the page whether asking for one could help.
WebResponse unauthorised(const UserError& reason, bool takes_token) {
  WebResponse response =
      json_response({{"v", 1}, {"error", reason.what()}, {"takes_token", takes_token}}, 401);
  response.headers = {{"WWW-Authenticate", "Bearer"}};
  return response;
}

}  // namespace

Rights rights_of_address(std::span<const WebSite> sites, const WebRequest& request) {
  Rights rights;
  for (const WebSite& site : sites) {
    // A proxy's address says nothing about who is behind it.
    if (any_contains(request.forwarded ? site.trusted_proxies : site.open_to, request.client)) {
      rights.read_sites.insert(site.name());
    }
  }
  return rights;
}

std::string area_key(const WebSite& site, std::string_view area) {
  // Printed codes depend on this text. No name holds a slash.
  const std::string text = fmt::format("head counts/{}/{}", site.name(), area);
  std::array<unsigned char, EVP_MAX_MD_SIZE> digest{};
  if (HMAC(EVP_sha256(), site.token.data(), static_cast<int>(site.token.size()),
           reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data(),
           nullptr) == nullptr) {
    throw std::runtime_error("OpenSSL cannot compute HMAC-SHA256");
  }
  constexpr std::size_t kKeyBytes = 16;
  return fmt::format("{:02x}", fmt::join(std::span(digest).first(kKeyBytes), ""));
}

Secrets::Secrets(std::span<const WebSite> sites) {
  for (const WebSite& site : sites) {
    if (site.token.empty()) continue;
    known_.push_back({site.token, site.name(), ""});
    if (!site.admin_token.empty()) known_.push_back({site.admin_token, site.name(), "", true});
    for (const ShownPlace& place : site.latest->places()) {
      if (place.group) continue;
      known_.push_back({area_key(site, place.name), site.name(), place.name});
      // Codes that were printed before a renaming keep working.
      for (const std::string& former : place.former_names)
        known_.push_back({area_key(site, former), site.name(), place.name});
    }
  }
}

void Secrets::add_rights(const WebRequest& request, Time now, Rights& rights) {
  const std::string_view given = secret_of(request);
  if (given.empty() || known_.empty()) return;
  std::erase_if(failures_, [now](const auto& entry) { return entry.second.is_clear(now); });
  const bool has_room = failures_.size() < kMaxClients || failures_.contains(request.client);
  RateLimit& limit = failures_[std::string(has_room ? request.client : "")];
  // The right token must wait as well, or the answer would still tell a good guess from a bad one.
  if (!limit.allows(now)) {
    rights.secret = Secret::too_many_wrong;
    return;
  }
  rights.secret = Secret::wrong;
  for (const Known& known : known_) {
    if (!is_same_secret(given, known.secret)) continue;
    rights.secret = Secret::known;
    if (known.area.empty()) {
      rights.read_sites.insert(known.site);
      rights.token_sites.insert(known.site);
      if (known.admin) rights.admin_sites.insert(known.site);
    } else {
      rights.key_site = known.site;
      rights.key_area = known.area;
    }
  }
  if (rights.secret == Secret::wrong) limit.count(now);
}

WebResponse denial(std::span<const WebSite> sites, const WebRequest& request, const Rights& rights) {
  if (rights.secret == Secret::too_many_wrong) {
    return WebError(429, "too many wrong tokens have come from this address", "Try again in a few seconds",
                    {{"Retry-After", "1"}})
        .response();
  }
  const bool takes_token =
      std::ranges::any_of(sites, [](const WebSite& site) { return !site.token.empty(); });
  return unauthorised(reason_for_denial(request, rights, takes_token), takes_token);
}

WebResponse admin_denial(const WebSite& site, const WebRequest& request, const Rights& rights) {
  if (rights.secret == Secret::too_many_wrong || !rights.reads(site))
    return denial({&site, 1}, request, rights);
  const bool takes_token = !site.admin_token.empty();
  const UserError reason =
      takes_token ? UserError("this needs the admin token", "Use the admin_token that is set in [http]")
                  : UserError("this needs an admin token, and none is configured",
                              "In [http] of RateCount's configuration, set admin_token, admin_token_file or "
                              "admin_token_env, and reload the service");
  return unauthorised(reason, takes_token);
}

}  // namespace ratecount::outputs
