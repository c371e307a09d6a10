#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/outputs/web/http.hpp"
#include "schemas/time.hpp"

// Guards that apply whatever a request's rights are. Each check throws a WebError that never repeats the
// request's bytes.

namespace ratecount::outputs {

/// Guards against DNS rebinding. An IP address or `localhost` always passes, since no other site can own it.
void check_host(std::string_view host, std::span<const std::string> allowed_names);

/// The names under which a machine with this host name is known: as it is, and with or without ".local".
std::vector<std::string> names_of_machine(const std::string& host_name);

/// Whether a request with a header of this name has come through a proxy.
bool is_proxy_header(std::string_view name);

/// Refuses a request that a browser sends on behalf of another origin's page.
void check_origin(const WebRequest& request);

/// Allows kBurst events at once, and one a second after that.
class RateLimit {
 public:
  static constexpr int kBurst = 60;

  bool allows(Time now) const { return owed(now) <= std::chrono::seconds{kBurst - 1}; }
  void count(Time now) { clear_at_ = now + owed(now) + std::chrono::seconds{1}; }
  bool is_clear(Time now) const { return owed(now) == Duration::zero(); }

 private:
  Duration owed(Time now) const;

  Time clear_at_;  ///< When the whole burst is available again.
};

}  // namespace ratecount::outputs
