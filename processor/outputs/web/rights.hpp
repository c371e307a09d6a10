#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/outputs/web/access.hpp"
#include "processor/outputs/web/web_site.hpp"

// Who may see and do what. docs/web.md has the table.

namespace ratecount::outputs {

/// What became of the token or key that a request carries.
enum class Secret : std::uint8_t { absent, known, wrong, too_many_wrong };

/// What one request may do. Each site of a shared page grants its own rights.
struct Rights {
  std::set<std::string> read_sites;
  std::set<std::string> token_sites;  ///< Those whose token it carries.
  std::set<std::string> admin_sites;  ///< Those whose admin token it carries, which is their token too.
  std::string key_site;               ///< With key_area, where its key gives head counts. Empty without one.
  std::string key_area;
  Secret secret = Secret::absent;

  bool reads(const WebSite& site) const { return read_sites.contains(site.name()); }
  bool has_token(const WebSite& site) const { return token_sites.contains(site.name()); }
  bool is_admin(const WebSite& site) const { return admin_sites.contains(site.name()); }
  bool has_key(const WebSite& site) const { return key_site == site.name(); }
};

/// What the request may do because of where it comes from.
Rights rights_of_address(std::span<const WebSite> sites, const WebRequest& request);

/// The key in an area's QR code. It follows from the token without revealing it, so nothing is stored.
std::string area_key(const WebSite& site, std::string_view area);

/// Recognises tokens and keys, and limits how fast each client address can guess.
class Secrets {
 public:
  explicit Secrets(std::span<const WebSite> sites);

  /// Adds what the request's token or key allows.
  void add_rights(const WebRequest& request, Time now, Rights& rights);

 private:
  struct Known {
    std::string secret;
    std::string site;
    std::string area;  ///< Empty for a token.
    bool admin = false;
  };

  /// Beyond this many addresses with recent failures, the further ones share one limit.
  static constexpr std::size_t kMaxClients = 1024;

  std::vector<Known> known_;
  std::map<std::string, RateLimit, std::less<>> failures_;
};

/// The 401 or 429, with cause and remedy, for a request whose rights do not reach any of these sites.
WebResponse denial(std::span<const WebSite> sites, const WebRequest& request, const Rights& rights);
/// The same for a request that needs the admin token.
WebResponse admin_denial(const WebSite& site, const WebRequest& request, const Rights& rights);

}  // namespace ratecount::outputs
