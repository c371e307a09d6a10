#include "processor/outputs/web/head_count_routes.hpp"

#include <fmt/format.h>

#include <charconv>
#include <system_error>
#include <utility>

#include "processor/outputs/text/result_text.hpp"
#include "processor/outputs/web/head_count_store.hpp"
#include "processor/outputs/web/qr_code.hpp"

namespace ratecount {
namespace {

constexpr std::string_view kListPath = "/api/v1/headcounts";
constexpr std::string_view kExportPath = "/api/v1/headcounts.csv";
constexpr std::string_view kOneCountPrefix = "/api/v1/headcounts/";
constexpr std::string_view kQrCodesPath = "/api/v1/qrcodes";

/// Gives the text for one area, with a separator in front of each item.
using AreaText = std::function<std::string(const std::string& area)>;

/// Continues a body one area at a time, so that counting goes on during a long answer.
std::function<bool(std::string&)> area_by_area(std::vector<const ShownPlace*> places, AreaText text_of,
                                               bool json) {
  std::erase_if(places, [](const ShownPlace* place) { return place->group; });
  return [places = std::move(places), text_of = std::move(text_of), json, next = std::size_t{0},
          started = false](std::string& out) mutable {
    if (next == places.size()) {
      if (json) out += "]}";
      return false;
    }
    const std::string text = text_of(places[next++]->name);
    if (!text.empty()) out.append(text, json && !std::exchange(started, true) ? 1 : 0);
    return true;
  };
}

WebResponse list_head_counts(const WebSite& site, const RequestTarget& target) {
  target.allow_only({"site", "area"});
  const bool csv = target.path() == kExportPath;
  WebResponse response{
      .body = fmt::format(R"({{"v":1,"site":{},"headcounts":[)", json_string(site.latest->site()))};
  if (csv) {
    response = {.content_type = "text/csv; charset=utf-8",
                .body = std::string{kHeadCountCsvHeader},
                .download_as = "headcounts.csv"};
  }
  const auto text_of = [store = site.head_counts, csv](const std::string& area) {
    std::string text;
    for (const ScoredHeadCount& scored : store->list(area)) {
      text += csv ? head_count_csv(area, scored) : ",{" + head_count_members(area, scored) + "}";
    }
    return text;
  };
  response.more = area_by_area(chosen_places(*site.latest, target), text_of, !csv);
  return response;
}

WebResponse list_qr_codes(const WebSite& site, const WebRequest& request, const RequestTarget& target,
                          std::string_view token) {
  target.allow_only({"site", "area", "page"});
  const FormLinks links(target.text("page").value_or(fmt::format("http://{}/", request.host)),
                        site.latest->site(), token);
  const auto text_of = [links](const std::string& area) {
    const std::string url = links.of(area);
    const QrCode code = make_qr_code(url);
    return fmt::format(R"(,{{"area":{},"url":{},"size":{},"path":"{}"}})", json_string(area),
                       json_string(url), code.size, code.svg_path);
  };
  return {.body = fmt::format(R"({{"v":1,"site":{},"codes":[)", json_string(site.latest->site())),
          .more = area_by_area(chosen_places(*site.latest, target), text_of, true)};
}

unsigned http_status_of(HeadCountOutcome outcome) {
  switch (outcome) {
    case HeadCountOutcome::accepted:
      return 201;
    case HeadCountOutcome::duplicate:
      return 200;  // So that a client may safely send a count again.
    case HeadCountOutcome::unknown_area:
      return 404;
    case HeadCountOutcome::no_data:
      return 409;
    default:
      return 400;
  }
}

WebResponse post_head_count(const WebSite& site, const WebRequest& request) {
  const GivenHeadCount given = read_given_head_count(request.body);
  if (given.area.empty()) {
    throw UserError("the head count names no area", R"(Send it as {"area": "lab", "people": 12})");
  }
  const HeadCountStore::Added added = site.head_counts->add(given);
  const unsigned status = http_status_of(added.outcome);
  if (status >= 400) return error_response(status, explain(added.outcome));
  return {.status = status,
          .body = fmt::format(R"({{"v":1,"site":{},{},"people_before":{},"learning":{}}})",
                              json_string(site.latest->site()), head_count_members(given.area, added.scored),
                              estimate_json(added.people_before),
                              learning_json(site.head_counts->learning(given.area)))};
}

WebResponse delete_head_count(const WebSite& site, std::string_view digits) {
  std::uint64_t id = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), id);
  const auto area = error == std::errc{} && end == digits.end() ? site.head_counts->remove(id) : std::nullopt;
  if (!area) throw WebError(404, "there is no head count with that id", "See /api/v1/headcounts for the ids");
  return {.body = fmt::format(R"({{"v":1,"site":{},"id":{},"area":{},"undone":true,"learning":{}}})",
                              json_string(site.latest->site()), id, json_string(*area),
                              learning_json(site.head_counts->learning(*area)))};
}

void check_method(const WebSite& site, std::string_view method, std::string_view path) {
  if (site.token.empty() && method != "GET") {
    throw WebError(405, "this service is read-only, because it has no token",
                   "To give head counts, set token, token_file or token_env in [http]",
                   {{"Allow", "GET, HEAD"}});
  }
  const bool one_count = path.starts_with(kOneCountPrefix);
  if (one_count ? method == "DELETE" : method == "GET" || (method == "POST" && path == kListPath)) return;
  const std::string allowed = one_count ? "DELETE" : path == kListPath ? "GET, HEAD, POST" : "GET, HEAD";
  throw WebError(405, "this path does not take that method", "Use " + allowed, {{"Allow", allowed}});
}

}  // namespace

bool HeadCountRoutes::serves(std::string_view path) {
  return path == kListPath || path == kExportPath || path == kQrCodesPath ||
         path.starts_with(kOneCountPrefix);
}

WebResponse HeadCountRoutes::answer(const WebSite& site, const WebRequest& request,
                                    const RequestTarget& target, Time now) {
  const std::string_view path = target.path();
  check_origin(request);
  check_method(site, request.method, path);
  // A code carries the token only for a client that has just shown it.
  if (path == kQrCodesPath && request.authorization.find("Bearer ") != 0)
    return list_qr_codes(site, request, target, "");
  tokens_.check(request, site.token, now);
  if (path == kQrCodesPath) return list_qr_codes(site, request, target, site.token);
  if (request.method == "GET") return list_head_counts(site, target);

  target.allow_only({"site"});
  count_write(site, now);
  try {
    if (request.method == "POST") return post_head_count(site, request);
    return delete_head_count(site, path.substr(kOneCountPrefix.size()));
  } catch (const std::system_error& error) {
    throw WebError(503, fmt::format("the change cannot be saved: {}", error.code().message()),
                   "Free some space on the service's disk, and try again");
  }
}

void HeadCountRoutes::count_write(const WebSite& site, Time now) {
  RateLimit& limit = writes_[site.latest->site()];
  if (!limit.allows(now)) {
    throw WebError(429, "head counts are coming too fast", "Send at most one a second",
                   {{"Retry-After", "1"}});
  }
  limit.count(now);
}

}  // namespace ratecount
