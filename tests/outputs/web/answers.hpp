#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "processor/outputs/web/routes.hpp"

namespace ratecount::test {

/// The response with all pieces of its body.
inline outputs::WebResponse completed(outputs::WebResponse response) {
  while (response.more && response.more(response.body)) {
  }
  return response;
}

inline std::string whole_body(outputs::WebResponse response) { return completed(std::move(response)).body; }

/// What a client on the same machine gets, without a token. A long body has only begun.
inline outputs::WebResponse get_locally(outputs::Routes& routes, std::string_view target) {
  return routes.answer({.target = target, .host = "localhost", .client = "127.0.0.1"});
}

}  // namespace ratecount::test
