#pragma once

#include <string_view>

namespace ratecount {

/// Throws UserError unless a request can carry a header of this name beside those that it has anyway.
void check_header_name(std::string_view name);

/// Throws UserError, which never repeats the secret, unless it would arrive unchanged as a header's value.
void check_header_secret(std::string_view secret);

}  // namespace ratecount
