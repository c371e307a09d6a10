#pragma once

#include <gmock/gmock.h>

#include "common/error.hpp"
#include "schemas/time.hpp"

namespace ratecount {

/// 2024-03-14T12:54:08Z
inline constexpr Time kThursday{std::chrono::seconds{1'710'420'848}};

/// Matches a call that throws a UserError with all these parts in its message.
template <class... Parts>
auto RefusedWith(const Parts&... parts) {
  return testing::ThrowsMessage<UserError>(testing::AllOf(testing::HasSubstr(std::string(parts))...));
}

}  // namespace ratecount
