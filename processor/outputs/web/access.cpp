#include "processor/outputs/web/access.hpp"

#include <algorithm>
#include <array>
#include <boost/url/grammar/ci_string.hpp>
#include <boost/url/ipv4_address.hpp>

namespace ratecount::outputs {

using boost::urls::grammar::ci_is_equal;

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

std::vector<std::string> names_of_machine(const std::string& host_name) {
  const std::string without_domain = host_name.substr(0, host_name.find('.'));
  return {host_name, without_domain, without_domain + ".local"};
}

bool is_proxy_header(std::string_view name) {
  constexpr std::array<std::string_view, 9> kBeginnings{"Forwarded",        "X-Forwarded", "X-Original-",
                                                        "X-Real-IP",        "X-Client-IP", "True-Client-IP",
                                                        "CF-Connecting-IP", "CDN-Loop",    "X-Ingress-Path"};
  return ci_is_equal(name, std::string_view{"Via"}) ||
         std::ranges::any_of(kBeginnings, [name](std::string_view beginning) {
           return ci_is_equal(name.substr(0, beginning.size()), beginning);
         });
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

}  // namespace ratecount::outputs
