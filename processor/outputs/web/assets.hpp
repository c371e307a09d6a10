#pragma once

#include <optional>

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/target.hpp"

namespace ratecount::outputs {

/// A file of the page, from the copies inside the program; nothing for another path.
/// The public view is a document of its own, so that a frame around it can reach no other view.
std::optional<WebResponse> find_asset(const RequestTarget& target);

/// The OpenAPI description of the routes.
WebResponse api_description();

}  // namespace ratecount::outputs
