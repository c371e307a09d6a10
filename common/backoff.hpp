#pragma once

#include <algorithm>

#include "schemas/time.hpp"

namespace ratecount {

/// Gives the pauses between retries: 250 ms at first, doubling up to `longest`.
class Backoff {
 public:
  explicit constexpr Backoff(Duration longest = std::chrono::seconds{10}) : longest_(longest) {}

  constexpr Duration next() { return last_ = std::min(std::max(2 * last_, kFirst), longest_); }
  constexpr void reset() { last_ = {}; }

 private:
  static constexpr Duration kFirst = std::chrono::milliseconds{250};

  Duration longest_;
  Duration last_{};
};

}  // namespace ratecount
