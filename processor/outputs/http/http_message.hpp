#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "common/backoff.hpp"
#include "schemas/time.hpp"

namespace ratecount::outputs {

struct HttpHeader {
  std::string name;
  std::string value;
};

/// A POST.
struct HttpRequest {
  std::string target;
  std::string content_type;
  HttpHeader credential;  ///< Left out if its value is empty.
  std::string body;
};

struct HttpResponse {
  int status = 0;    ///< 0 if no answer came.
  std::string body;  ///< Cut at kMaxResponseBytes.
  std::optional<Duration> retry_after;
  std::string failure;  ///< Why no answer came. It never holds the target or a header.
};

inline constexpr std::size_t kMaxResponseBytes = 64U << 10U;

/// Fewer failures in a row, as while a receiver restarts, are no problem for the service's health.
inline constexpr int kFailuresToReport = 5;

/// The pause before a failed request is repeated: longer if the server asks, but never above 10 s.
inline Duration retry_pause(Backoff& backoff, const HttpResponse& response) {
  constexpr Duration kLongest = std::chrono::seconds{10};
  return std::min(std::max(backoff.next(), response.retry_after.value_or(Duration::zero())), kLongest);
}

}  // namespace ratecount::outputs
