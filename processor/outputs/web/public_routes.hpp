#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "processor/outputs/web/http.hpp"
#include "processor/outputs/web/web_site.hpp"

namespace ratecount::outputs {

class UsualCurves;

/// /api/v1/public, which anyone may read from any origin. docs/web.md describes it. A place or a site that
/// is not public gets the same answer as one that does not exist.
class PublicRoutes {
 public:
  static constexpr std::string_view kPath = "/api/v1/public";

  /// What the sites point to must outlive it and its responses.
  explicit PublicRoutes(std::span<const WebSite> sites);

  /// A bad request gets a 4xx response, which other origins may read too.
  WebResponse answer(std::string_view method, const RequestTarget& target, Time now);

 private:
  /// A site that has public places.
  struct Board {
    const LatestResults* latest = nullptr;
    history::Archive* archive = nullptr;
    std::vector<const ShownPlace*> places;
    std::shared_ptr<UsualCurves> curves;
    std::string body;  ///< The answer for all places, which is made once a second.
    Time body_second;
  };

  WebResponse get(const RequestTarget& target, Time now);
  /// Null if the site has nothing public.
  Board* chosen_board(const RequestTarget& target);

  std::vector<Board> boards_;
};

}  // namespace ratecount::outputs
