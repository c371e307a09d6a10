#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>

#include "processor/outputs/web/http.hpp"
#include "schemas/time.hpp"

// Which requests are answered. Each check throws a WebError that never repeats the request's bytes.

namespace ratecount {

/// Guards against DNS rebinding. An IP address or `localhost` always passes, since no other site can own it.
void check_host(std::string_view host, std::span<const std::string> allowed_names);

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

/// Checks bearer tokens, and limits how fast each client address can guess.
class TokenCheck {
 public:
  void check(const WebRequest& request, std::string_view token, Time now);

 private:
  /// Beyond this many addresses with recent failures, the further ones share one limit.
  static constexpr std::size_t kMaxClients = 1024;

  std::map<std::string, RateLimit, std::less<>> failures_;
};

}  // namespace ratecount
