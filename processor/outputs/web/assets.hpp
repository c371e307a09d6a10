#pragma once

#include <optional>
#include <string_view>

#include "processor/outputs/web/http.hpp"

namespace ratecount::outputs {

/// A file of the page, from the copies inside the program; nothing for another path.
std::optional<WebResponse> find_asset(std::string_view path);

}  // namespace ratecount::outputs
