#pragma once

#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "processor/outputs/web/access.hpp"
#include "processor/outputs/web/rights.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount::outputs {

/// The paths for head counts and their form and QR codes, which are the only ones that a key opens.
class HeadCountRoutes {
 public:
  static bool serves(std::string_view path);

  /// Throws UserError.
  WebResponse answer(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                     const Rights& rights, Time now);

 private:
  void count_write(const WebSite& site, const Rights& rights, Time now);

  /// By site and the key's area, so that whoever scans one code cannot hold up the other areas.
  std::map<std::pair<std::string, std::string>, RateLimit> writes_;
};

}  // namespace ratecount::outputs
