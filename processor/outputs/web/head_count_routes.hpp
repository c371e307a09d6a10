#pragma once

#include <map>
#include <string>
#include <string_view>

#include "processor/outputs/web/access.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount {

/// The paths for head counts and their QR codes, which are the only ones that look at the token.
class HeadCountRoutes {
 public:
  static bool serves(std::string_view path);

  /// Throws UserError.
  WebResponse answer(const WebSite& site, const WebRequest& request, const RequestTarget& target, Time now);

 private:
  void count_write(const WebSite& site, Time now);

  TokenCheck tokens_;
  std::map<std::string, RateLimit> writes_;  ///< By site.
};

}  // namespace ratecount
