#pragma once

#include <string_view>

namespace ratecount::outputs {

/// Throws UserError unless this is a valid header name that a request does not already use.
void check_header_name(std::string_view name);

/// Throws UserError unless the secret can be sent unchanged as a header's value. The error never quotes it.
void check_header_secret(std::string_view secret);

}  // namespace ratecount::outputs
